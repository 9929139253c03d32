package dev.nextbest.gateway.access.browser;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.MACVerifier;
import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.Sha256;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Customer;
import java.text.ParseException;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

/** Signs and checks the token with which a browser acts for a signed-in customer. It is a JWT, and is stored nowhere. */
@Component
class CustomerTokens {
    private static final String TENANT = "tenant";

    private final byte[] secret;
    private final Clock clock;

    /** The key is derived, so that neither kind of token can pass for the other. */
    CustomerTokens(ServiceSettings settings, Clock clock) {
        this.secret = Sha256.of(("customer-token:" + settings.identitySecret()).getBytes(UTF_8));
        this.clock = clock;
    }

    String sign(Customer customer, Instant expiresAt) {
        JWSObject token = new JWSObject(
                new JWSHeader(JWSAlgorithm.HS256),
                new Payload(Json.write(Json.object()
                        .put("sub", customer.id())
                        .put(TENANT, customer.tenantId().toString())
                        .put("exp", expiresAt.getEpochSecond()))));
        try {
            token.sign(new MACSigner(secret));
        } catch (JOSEException e) {
            throw new IllegalStateException("Every JDK has HMAC with SHA-256", e);
        }
        return token.serialize();
    }

    /** The id of its customer. Throws a 401 for a token that is forged, expired or another tenant's. */
    String verify(String token, UUID tenantId) {
        JsonNode claims = claims(token)
                .filter(signed -> signed.path(TENANT).asString().equals(tenantId.toString()))
                .orElseThrow(() -> ApiException.unauthorized(
                        "X-Customer-Token is not valid. Your server gets one from POST /customer-tokens."));
        if (clock.instant().getEpochSecond() >= claims.path("exp").asLong()) {
            throw ApiException.unauthorized("X-Customer-Token has expired. Ask your server for a new one.");
        }
        return claims.path("sub").asString();
    }

    private Optional<JsonNode> claims(String token) {
        try {
            JWSObject parsed = JWSObject.parse(token);
            return parsed.verify(new MACVerifier(secret))
                    ? Optional.of(Json.parse(parsed.getPayload().toString()))
                    : Optional.empty();
        } catch (ParseException | JOSEException | RuntimeException malformed) {
            return Optional.empty();
        }
    }
}
