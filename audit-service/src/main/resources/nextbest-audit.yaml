server.port: ${nextbest.port:8084}
management.server.port: ${nextbest.management-port:9084}
