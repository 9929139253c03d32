server:
  address: ${nextbest.address:127.0.0.1}
  max-http-request-header-size: 16KB
  netty.max-initial-line-length: 16KB

spring:
  application.name: nextbest-${nextbest.service}
  main.banner-mode: "off"
  lifecycle.timeout-per-shutdown-phase: ${nextbest.drain-seconds:65}s
  web.resources.add-mappings: false
  # Its filter is asked at every check of a log level, which takes a hundredth of a request's time.
  autoconfigure.exclude: org.springframework.boot.micrometer.metrics.autoconfigure.logging.logback.LogbackMetricsAutoConfiguration
  # Gateway auto-configuration reaches every service that shares the gateway's class path.
  cloud:
    gateway.server.webflux.enabled: false
    compatibility-verifier.enabled: false
    discovery.enabled: false
    refresh.enabled: false
    features.enabled: false

management:
  server.address: ${server.address}
  endpoints.web.exposure.include: health,prometheus
  endpoint.health.probes.enabled: true
  # RequestTimer times requests for a fraction of the cost.
  observations.enable.http.server.requests: false
  metrics.tags.service: ${nextbest.service}
  metrics.web.server.max-uri-tags: 500

springdoc:
  paths-to-match: /api/v1/**,/api/agents/**
  default-produces-media-type: application/json
  override-with-generic-response: false

logging.structured.ecs.service.node-name: ${HOSTNAME:}

logging.level:
  org.apache.kafka: warn
  # In an outage these warn many times a second. The loops that fail say why.
  org.apache.kafka.clients.NetworkClient: error
  reactor.kafka.receiver.internals.ConsumerEventLoop: error
  org.springdoc: error
  # It warns at each start of a deprecated annotation in Spring Cloud Gateway.
  org.hibernate.validator.internal.metadata.aggregated.CascadingMetaDataBuilder: error
  # It warns of every caller who hangs up. A service that fails shows in the breakers' metrics.
  reactor.netty.http.client.HttpClientConnect: error
