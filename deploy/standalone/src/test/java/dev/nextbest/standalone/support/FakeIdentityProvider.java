package dev.nextbest.standalone.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.function.Supplier;

/** An OpenID provider on loopback, whose next ID token a test writes. */
public final class FakeIdentityProvider implements AutoCloseable {
    private final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final RSAKey key = new RSAKeyGenerator(2048).keyID("k").generate();
    private volatile String idToken = "";
    private volatile String tokenRequest = "";

    public FakeIdentityProvider() throws IOException, JOSEException {
        serve(
                "/.well-known/openid-configuration",
                () -> Api.json(
                                "{'issuer': ?, 'authorization_endpoint': ?, 'token_endpoint': ?, 'jwks_uri': ?, 'subject_types_supported': ['public']}",
                                url(),
                                url() + "/authorize",
                                url() + "/token",
                                url() + "/keys")
                        .toString());
        serve("/keys", () -> new JWKSet(key.toPublicJWK()).toString());
        serve(
                "/token",
                () -> Api.json("{'access_token': 'a', 'token_type': 'Bearer', 'id_token': ?}", idToken)
                        .toString());
        server.start();
    }

    public String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    public String lastTokenRequest() {
        return tokenRequest;
    }

    public void issue(JWTClaimsSet claims, boolean genuine) throws JOSEException {
        SignedJWT token = new SignedJWT(
                new JWSHeader.Builder(JWSAlgorithm.RS256).keyID("k").build(), claims);
        token.sign(new RSASSASigner(genuine ? key : new RSAKeyGenerator(2048).generate()));
        idToken = token.serialize();
    }

    private void serve(String path, Supplier<String> body) {
        server.createContext(path, exchange -> {
            if (path.equals("/token")) {
                tokenRequest = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
            }
            exchange.getResponseHeaders().set("Content-Type", "application/json");
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write(body.get().getBytes(UTF_8));
            exchange.close();
        });
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
