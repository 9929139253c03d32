server.port: ${nextbest.port:8081}
