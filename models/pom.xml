<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.esker</groupId>
    <artifactId>esker-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>esker-models</artifactId>
  <description>Model problems and their preset solvers</description>

  <dependencies>
    <dependency>
      <groupId>dev.esker</groupId>
      <artifactId>esker-backend-api</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.esker</groupId>
      <artifactId>esker-solvers</artifactId>
    </dependency>
  </dependencies>

  <profiles>
    <profile>
      <!-- The test jar does not exist in a build that skips compiling tests. -->
      <id>tests</id>
      <activation>
        <property>
          <name>!maven.test.skip</name>
        </property>
      </activation>
      <dependencies>
        <dependency>
          <groupId>dev.esker</groupId>
          <artifactId>esker-backend-api</artifactId>
          <type>test-jar</type>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
