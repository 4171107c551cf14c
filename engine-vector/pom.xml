<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.satstream</groupId>
    <artifactId>satstream</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>satstream-engine-vector</artifactId>
  <description>The CPU engine, on the JDK's Vector API</description>
  <properties>
    <!-- javac hides incubator modules under a release flag, and always warns that one is used. -->
    <maven.compiler.release/>
    <maven.compiler.source>17</maven.compiler.source>
    <maven.compiler.target>17</maven.compiler.target>
    <maven.compiler.failOnWarning>false</maven.compiler.failOnWarning>
    <enforcer.skip>false</enforcer.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.satstream</groupId>
      <artifactId>satstream-model</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration>
              <compilerArgs combine.children="append">
                <arg>--add-modules=jdk.incubator.vector</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
