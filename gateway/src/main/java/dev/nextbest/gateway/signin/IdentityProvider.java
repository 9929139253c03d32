package dev.nextbest.gateway.signin;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.util.DefaultResourceRetriever;
import com.nimbusds.jwt.JWT;
import com.nimbusds.oauth2.sdk.AuthorizationCode;
import com.nimbusds.oauth2.sdk.AuthorizationCodeGrant;
import com.nimbusds.oauth2.sdk.GeneralException;
import com.nimbusds.oauth2.sdk.ResponseType;
import com.nimbusds.oauth2.sdk.Scope;
import com.nimbusds.oauth2.sdk.TokenRequest;
import com.nimbusds.oauth2.sdk.TokenResponse;
import com.nimbusds.oauth2.sdk.auth.ClientSecretBasic;
import com.nimbusds.oauth2.sdk.auth.Secret;
import com.nimbusds.oauth2.sdk.http.HTTPRequest;
import com.nimbusds.oauth2.sdk.id.ClientID;
import com.nimbusds.oauth2.sdk.id.Issuer;
import com.nimbusds.oauth2.sdk.id.State;
import com.nimbusds.oauth2.sdk.pkce.CodeChallengeMethod;
import com.nimbusds.oauth2.sdk.pkce.CodeVerifier;
import com.nimbusds.openid.connect.sdk.AuthenticationRequest;
import com.nimbusds.openid.connect.sdk.Nonce;
import com.nimbusds.openid.connect.sdk.OIDCTokenResponse;
import com.nimbusds.openid.connect.sdk.OIDCTokenResponseParser;
import com.nimbusds.openid.connect.sdk.claims.IDTokenClaimsSet;
import com.nimbusds.openid.connect.sdk.op.OIDCProviderMetadata;
import com.nimbusds.openid.connect.sdk.validators.IDTokenValidator;
import dev.nextbest.common.Sha256;
import dev.nextbest.common.text.Text;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import org.springframework.stereotype.Component;

/**
 * OpenID Connect's code flow with PKCE. The state, the nonce and the verifier all follow from one secret in the browser's
 * cookie, so any replica can finish what another began. Its methods block.
 */
@Component
class IdentityProvider {
    private static final int TIMEOUT_MILLIS = 5000;
    private static final int MAX_KEYS_BYTES = 256 * 1024;

    private final OidcSettings settings;
    private final Cache<String, OIDCProviderMetadata> discovered =
            Caffeine.newBuilder().expireAfterWrite(Duration.ofMinutes(10)).build();

    IdentityProvider(OidcSettings settings) {
        this.settings = settings;
    }

    static String state(String secret) {
        return Sha256.hex("state " + secret);
    }

    URI signInPage(String secret, URI callback) throws GeneralException, IOException {
        return new AuthenticationRequest.Builder(ResponseType.CODE, new Scope("openid", "email"), client(), callback)
                .endpointURI(metadata().getAuthorizationEndpointURI())
                .state(new State(state(secret)))
                .nonce(nonce(secret))
                .codeChallenge(new CodeVerifier(secret), CodeChallengeMethod.S256)
                .build()
                .toURI();
    }

    /** Empty if the provider does not vouch for an address. */
    Optional<String> verifiedEmail(String code, String secret, URI callback)
            throws GeneralException, IOException, BadJOSEException, JOSEException {
        OIDCProviderMetadata provider = metadata();
        IDTokenClaimsSet claims = new IDTokenValidator(
                        provider.getIssuer(),
                        client(),
                        JWSAlgorithm.RS256,
                        provider.getJWKSetURI().toURL(),
                        new DefaultResourceRetriever(TIMEOUT_MILLIS, TIMEOUT_MILLIS, MAX_KEYS_BYTES))
                .validate(
                        idToken(
                                provider,
                                new AuthorizationCodeGrant(
                                        new AuthorizationCode(code), callback, new CodeVerifier(secret))),
                        nonce(secret));
        boolean verified = requireNonNullElse(claims.getBooleanClaim("email_verified"), settings.oidcTrustEmail());
        return Optional.ofNullable(claims.getStringClaim("email")).filter(email -> verified && Text.isStorable(email));
    }

    private JWT idToken(OIDCProviderMetadata provider, AuthorizationCodeGrant grant)
            throws GeneralException, IOException {
        HTTPRequest request = new TokenRequest.Builder(
                        provider.getTokenEndpointURI(),
                        new ClientSecretBasic(client(), new Secret(settings.oidcClientSecret())),
                        grant)
                .build()
                .toHTTPRequest();
        request.setConnectTimeout(TIMEOUT_MILLIS);
        request.setReadTimeout(TIMEOUT_MILLIS);
        request.setFollowRedirects(false);
        TokenResponse reply = OIDCTokenResponseParser.parse(request.send());
        if (reply instanceof OIDCTokenResponse tokens && tokens.getOIDCTokens().getIDToken() != null) {
            return tokens.getOIDCTokens().getIDToken();
        }
        throw new GeneralException("The token endpoint gave no ID token"
                + (reply.indicatesSuccess()
                        ? ""
                        : ": " + reply.toErrorResponse().getErrorObject().getCode()));
    }

    private OIDCProviderMetadata metadata() throws GeneralException, IOException {
        OIDCProviderMetadata known = discovered.getIfPresent(settings.oidcIssuer());
        if (known == null) {
            known = OIDCProviderMetadata.resolve(new Issuer(settings.oidcIssuer()), TIMEOUT_MILLIS, TIMEOUT_MILLIS);
            discovered.put(settings.oidcIssuer(), known);
        }
        return known;
    }

    private ClientID client() {
        return new ClientID(settings.oidcClientId());
    }

    private static Nonce nonce(String secret) {
        return new Nonce(Sha256.hex("nonce " + secret));
    }
}
