<configuration>
  <!-- The terminal is for progress. The services, the broker and their libraries log to the data folder. -->
  <property name="folder" value="${nextbest.logs:-target/logs}"/>
  <appender name="file" class="ch.qos.logback.core.rolling.RollingFileAppender">
    <file>${folder}/nextbest.log</file>
    <rollingPolicy class="ch.qos.logback.core.rolling.SizeAndTimeBasedRollingPolicy">
      <fileNamePattern>${folder}/nextbest.%d.%i.log</fileNamePattern>
      <maxFileSize>20MB</maxFileSize>
      <maxHistory>14</maxHistory>
      <totalSizeCap>200MB</totalSizeCap>
    </rollingPolicy>
    <encoder>
      <charset>UTF-8</charset>
      <pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %-5level [%thread] %logger{32} - %msg%n</pattern>
    </encoder>
  </appender>

  <logger name="dev.nextbest" level="info"/>
  <logger name="org.springdoc" level="error"/>
  <logger name="reactor.netty.http.client.HttpClientConnect" level="error"/>
  <root level="warn">
    <appender-ref ref="file"/>
  </root>
</configuration>
