<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.esker</groupId>
    <artifactId>esker-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>esker-backend-cpu</artifactId>
  <description>Threaded, vectorised CPU kernels</description>

  <dependencies>
    <dependency>
      <groupId>dev.esker</groupId>
      <artifactId>esker-backend-api</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <!-- Java has no generics over primitives: package f32 is package f64 with float for double. -->
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <phase>generate-sources</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <property name="f32" value="${project.build.directory}/generated-sources/float/dev/esker/cpu/internal/f32"/>
                <delete dir="${f32}"/>
                <copy todir="${f32}" encoding="UTF-8" preservelastmodified="true">
                  <fileset dir="src/main/java/dev/esker/cpu/internal/f64" excludes="Real.java,package-info.java"/>
                  <filterchain>
                    <replaceregex pattern="\bdouble\b" replace="float" flags="g"/>
                    <replaceregex pattern="\bDouble" replace="Float" flags="g"/>
                    <replaceregex pattern="\bf64\b" replace="f32" flags="g"/>
                  </filterchain>
                </copy>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>add-source</goal>
            </goals>
            <configuration>
              <sources>
                <source>${project.build.directory}/generated-sources/float</source>
              </sources>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <compilerArgs combine.children="append">
            <arg>--add-modules=jdk.incubator.vector</arg>
          </compilerArgs>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>without-vector-api</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>-Xmx3g</argLine>
              <reportNameSuffix>scalar</reportNameSuffix>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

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
