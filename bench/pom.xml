<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.satstream</groupId>
    <artifactId>satstream</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>satstream-bench</artifactId>
  <description>The benchmarks that need more than the commands. The scripts beside this file run them.</description>

  <dependencies>
    <dependency>
      <groupId>dev.satstream</groupId>
      <artifactId>satstream-pipeline</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
  <build>
    <finalName>satstream-bench</finalName>
  </build>
</project>
