<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <!-- It has no parent, so that it manages the library modules and nothing else. -->
  <groupId>dev.esker</groupId>
  <artifactId>esker-bom</artifactId>
  <version>0.1.0-SNAPSHOT</version>
  <packaging>pom</packaging>
  <description>The versions of Esker's library modules</description>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.esker</groupId>
        <artifactId>esker-backend-api</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.esker</groupId>
        <artifactId>esker-backend-cpu</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.esker</groupId>
        <artifactId>esker-backend-cuda</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.esker</groupId>
        <artifactId>esker-backend-opencl</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.esker</groupId>
        <artifactId>esker-solvers</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.esker</groupId>
        <artifactId>esker-io</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.esker</groupId>
        <artifactId>esker-mpi</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.esker</groupId>
        <artifactId>esker-models</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.1.4</version>
        </plugin>
        <plugin>
          <!-- Lets spotless:apply run from the root. -->
          <groupId>com.diffplug.spotless</groupId>
          <artifactId>spotless-maven-plugin</artifactId>
          <version>3.5.1</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
