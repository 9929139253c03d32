server.port: ${nextbest.port:8081}
management.server.port: ${nextbest.management-port:9081}
