package dev.nextbest.common.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.MACVerifier;
import dev.nextbest.common.SettingException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import java.text.ParseException;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;

/**
 * Signs and checks the short-lived HS256 token that carries an identity to a service. Both sides cache, so a busy key
 * costs one signature every few seconds rather than one per request.
 */
public final class IdentityTokens {
    public static final String HEADER = "X-Nextbest-Identity";

    private static final Duration LIFETIME = Duration.ofSeconds(60);
    private static final Duration REUSE = Duration.ofSeconds(10);
    private static final int MIN_SECRET_BYTES = 32;
    private static final int CACHED = 10_000;

    private record Claims(Identity identity, long exp) {}

    private final byte[] secret;
    private final Clock clock;
    private final LoadingCache<Identity, String> signed;
    private final Cache<String, Claims> verified =
            Caffeine.newBuilder().maximumSize(CACHED).expireAfterWrite(REUSE).build();

    public IdentityTokens(String secret, Clock clock) {
        this.secret = secret.getBytes(UTF_8);
        if (this.secret.length < MIN_SECRET_BYTES) {
            throw new SettingException(
                    "Set NEXTBEST_IDENTITY_SECRET to 32 or more random characters, the same in every service.");
        }
        this.clock = clock;
        this.signed = Caffeine.newBuilder()
                .maximumSize(CACHED)
                .expireAfterWrite(REUSE)
                .build(this::signAnew);
    }

    public String sign(Identity identity) {
        return signed.get(identity);
    }

    /** Empty for a token that is forged, malformed or expired. */
    public Optional<Identity> verify(String token) {
        return Optional.ofNullable(verified.getIfPresent(token))
                .or(() -> verifyAnew(token))
                .filter(claims -> clock.instant().getEpochSecond() < claims.exp())
                .map(Claims::identity);
    }

    private String signAnew(Identity identity) throws JOSEException {
        Claims claims = new Claims(identity, clock.instant().plus(LIFETIME).getEpochSecond());
        JWSObject token = new JWSObject(new JWSHeader(JWSAlgorithm.HS256), new Payload(Json.write(claims)));
        token.sign(new MACSigner(secret));
        return token.serialize();
    }

    private Optional<Claims> verifyAnew(String token) {
        try {
            JWSObject parsed = JWSObject.parse(token);
            if (!parsed.verify(new MACVerifier(secret))) {
                return Optional.empty();
            }
            Claims claims = Binder.bindStored(parsed.getPayload().toString(), Claims.class);
            verified.put(token, claims);
            return Optional.of(claims);
        } catch (ParseException | JOSEException | RuntimeException malformed) {
            return Optional.empty();
        }
    }
}
