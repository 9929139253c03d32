server.port: ${nextbest.port:8083}
