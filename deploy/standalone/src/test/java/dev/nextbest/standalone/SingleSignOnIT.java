package dev.nextbest.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jwt.JWTClaimsSet;
import dev.nextbest.common.Ids;
import dev.nextbest.standalone.support.FakeIdentityProvider;
import dev.nextbest.standalone.support.Platform;
import dev.nextbest.standalone.support.PlatformTest;
import dev.nextbest.standalone.support.Replica;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.Date;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.springframework.web.util.UriComponentsBuilder;

class SingleSignOnIT extends PlatformTest {
    private final String email = Ids.next() + "@example.org";
    private FakeIdentityProvider provider;
    private String gateway;

    @Test
    void withoutAProviderThereIsNone() {
        Platform.anonymous().get("/auth/session").has("{'singleSignOn': false}");
        Platform.anonymous().get("/auth/oidc/start").refused(404, "NEXTBEST_OIDC_ISSUER");
    }

    @Test
    void onlyAGenuineTokenForAKnownUserSignsIn() throws Exception {
        tenant.create("/users", "{'email': ?, 'role': 'viewer'}", email);
        try (FakeIdentityProvider fake = new FakeIdentityProvider();
                Replica replica = Replica.start(
                                "gateway",
                                Map.of(
                                        "NEXTBEST_OIDC_ISSUER",
                                        fake.url(),
                                        "NEXTBEST_OIDC_CLIENT_ID",
                                        "console",
                                        "NEXTBEST_OIDC_CLIENT_SECRET",
                                        "secret"))
                        .awaitReady()) {
            provider = fake;
            gateway = replica.url();

            HttpResponse<Void> welcome = signIn(claims -> claims, true, "");
            assertThat(location(welcome)).isEqualTo("/");
            Platform.anonymous()
                    .header("Cookie", cookie(welcome, "nextbest_session"))
                    .get("/auth/session")
                    .hasAt("/user", "{'email': ?, 'role': 'viewer'}", email);
            assertThat(fake.lastTokenRequest()).contains("code_verifier=");

            assertThat(location(signIn(claims -> claims, false, ""))).endsWith("=provider");
            assertThat(location(signIn(claims -> claims, true, "0"))).endsWith("=interrupted");
            assertThat(refusal(claims -> claims.claim("nonce", "other"))).endsWith("=provider");
            assertThat(refusal(claims -> claims.audience("other"))).endsWith("=provider");
            assertThat(refusal(claims -> claims.issuer("http://other.example"))).endsWith("=provider");
            assertThat(refusal(claims -> claims.expirationTime(Date.from(Instant.EPOCH))))
                    .endsWith("=provider");
            assertThat(refusal(claims -> claims.claim("email_verified", null))).endsWith("=unknown_user");
            assertThat(refusal(claims -> claims.claim("email", "other@example.org")))
                    .endsWith("=unknown_user");
        }
        tenant.audit("action=sign_in").has("{'total': 1}").hasAt("/logs/0/metadata", "{'method': 'oidc'}");
    }

    private String refusal(UnaryOperator<JWTClaimsSet.Builder> change) throws Exception {
        return location(signIn(change, true, ""));
    }

    private HttpResponse<Void> signIn(UnaryOperator<JWTClaimsSet.Builder> change, boolean genuine, String addedToState)
            throws Exception {
        HttpResponse<Void> start = visit("start", "a=b");
        assertThat(location(start)).startsWith(provider.url() + "/authorize?").contains("code_challenge_method=S256");
        Map<String, String> query = UriComponentsBuilder.fromUriString(location(start))
                .build()
                .getQueryParams()
                .toSingleValueMap();
        provider.issue(
                change.apply(new JWTClaimsSet.Builder()
                                .issuer(provider.url())
                                .subject("1")
                                .audience("console")
                                .issueTime(Date.from(Instant.now()))
                                .expirationTime(Date.from(Instant.now().plusSeconds(60)))
                                .claim("nonce", query.get("nonce"))
                                .claim("email", email.toUpperCase(Locale.ROOT))
                                .claim("email_verified", true))
                        .build(),
                genuine);
        return visit("callback?code=c&state=" + query.get("state") + addedToState, cookie(start, "nextbest_oidc"));
    }

    private HttpResponse<Void> visit(String page, String cookie) throws Exception {
        return HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(URI.create(gateway + "/api/v1/auth/oidc/" + page))
                                .header("Cookie", cookie)
                                .build(),
                        HttpResponse.BodyHandlers.discarding());
    }

    private static String location(HttpResponse<?> reply) {
        return reply.headers().firstValue("Location").orElseThrow();
    }

    private static String cookie(HttpResponse<?> reply, String name) {
        return reply.headers().allValues("Set-Cookie").stream()
                .filter(cookie -> cookie.startsWith(name))
                .findFirst()
                .orElseThrow()
                .replaceFirst(";.*", "");
    }
}
