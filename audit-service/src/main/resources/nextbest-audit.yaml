server.port: ${nextbest.port:8084}
