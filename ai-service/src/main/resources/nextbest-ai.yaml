server.port: ${nextbest.port:8083}
management.server.port: ${nextbest.management-port:9083}
