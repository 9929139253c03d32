server.port: ${nextbest.port:8082}
management.server.port: ${nextbest.management-port:9082}
