server.port: ${nextbest.port:8080}

spring.cloud.gateway.server.webflux:
  enabled: true
  metrics.enabled: false
  observability.enabled: false
  httpclient:
    connect-timeout: 2000
    # Below the services' idle time-out, so that no request is sent on a connection being closed.
    pool.max-idle-time: 30s
