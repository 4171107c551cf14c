<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.satstream</groupId>
    <artifactId>satstream</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>satstream-engine-tests</artifactId>
  <description>The tests that hold the engines to each other, and an emulated GPU for them</description>

  <dependencies>
    <dependency>
      <groupId>dev.satstream</groupId>
      <artifactId>satstream-engine-vector</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.satstream</groupId>
      <artifactId>satstream-engine-cuda</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.satstream</groupId>
      <artifactId>satstream-engine-torch</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration><skipIfEmpty>true</skipIfEmpty></configuration>
      </plugin>
    </plugins>
  </build>
</project>
