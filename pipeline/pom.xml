<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.satstream</groupId>
    <artifactId>satstream</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>satstream-pipeline</artifactId>
  <description>Whole runs, the paper's experiments, listing and deleting</description>

  <dependencies>
    <dependency>
      <groupId>dev.satstream</groupId>
      <artifactId>satstream-producer</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.satstream</groupId>
      <artifactId>satstream-trainer</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.satstream</groupId>
      <artifactId>satstream-evaluator</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.satstream</groupId>
      <artifactId>satstream-local</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.satstream</groupId>
      <artifactId>satstream-engine-vector</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.satstream</groupId>
      <artifactId>satstream-engine-cuda</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.satstream</groupId>
      <artifactId>satstream-engine-torch</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
