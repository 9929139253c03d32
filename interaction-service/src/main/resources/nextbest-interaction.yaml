server.port: ${nextbest.port:8082}
