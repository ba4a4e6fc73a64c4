<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.inturn</groupId>
    <artifactId>inturn-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>inturn</artifactId>
  <name>inturn</name>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <!-- The engine compares entries, threads and exceptions, where identity is what is meant,
         and yields so that virtual threads share their carriers. -->
    <errorprone.flags>-Xep:ReferenceEquality:OFF -Xep:ThreadPriorityCheck:OFF</errorprone.flags>
  </properties>

  <dependencies>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
    </dependency>
  </dependencies>
</project>
