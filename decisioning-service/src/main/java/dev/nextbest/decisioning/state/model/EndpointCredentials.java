package dev.nextbest.decisioning.state.model;

import dev.nextbest.common.AllowedHosts;
import dev.nextbest.common.SecretCipher;
import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.model.ModelEndpoint;
import dev.nextbest.decisioning.ml.learner.ModelType;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import jakarta.validation.constraints.Size;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

/** Encrypts an endpoint's token, and checks where it points, when a model is saved and again when it is called. */
@Component
public class EndpointCredentials {
    /** @param token sent as a bearer token */
    public record EndpointLogin(
            @Default("") @Size(max = 4000) String token) {
        @Override
        public String toString() {
            return "EndpointLogin[]";
        }
    }

    private final SecretCipher cipher;
    private final AllowedHosts allowed;

    EndpointCredentials(ServiceSettings settings, AllowedHosts allowed) {
        this.cipher = new SecretCipher(settings.encryptionKey());
        this.allowed = allowed;
    }

    /**
     * A stored token stays only while the server does, or an editor could send it to one of their own.
     *
     * @param authConfig as a request gave it: null if it did not, and a null node to remove the token
     */
    public AlgorithmModel applyTo(
            UUID tenantId, AlgorithmModel model, @Nullable AlgorithmModel before, @Nullable JsonNode authConfig) {
        String token = authConfig == null || authConfig.isNull() ? "" : tokenIn(authConfig);
        if (model.modelType() != ModelType.EXTERNAL_ENDPOINT) {
            if (!token.isEmpty()) {
                throw ApiException.badRequest("authConfig is only for a model of the type external_endpoint.");
            }
            return model;
        }
        ModelEndpoint endpoint = model.endpoint().orElseThrow();
        boolean sameServer = before != null
                && before.endpoint().filter(endpoint::hasSameServerAs).isPresent();
        if (!sameServer) {
            allowed.require("config.url", endpoint.url());
        }
        if (authConfig == null && sameServer) {
            return model;
        }
        return model.withToken(token.isEmpty() ? null : cipher.seal(tenantId, token));
    }

    /** Throws a {@link ScoringFailure} if it may not be called. The operator may have shortened the allow-list. */
    Optional<String> tokenForCall(UUID tenantId, ModelEndpoint endpoint) {
        if (!allowed.allows(endpoint.url())) {
            throw new ScoringFailure("The endpoint's host is no longer on the operator's allow-list.", null);
        }
        return Optional.ofNullable(endpoint.encryptedToken())
                .map(encrypted -> cipher.open(tenantId, encrypted)
                        .orElseThrow(() -> new ScoringFailure(
                                "The endpoint's token was encrypted with a key that is gone. Enter it again.", null)));
    }

    private static String tokenIn(JsonNode authConfig) {
        if (!authConfig.isObject() || !authConfig.path("token").stringValue("").matches("\\p{Graph}*")) {
            throw ApiException.badRequest("authConfig must be {token}, with a token in ASCII and without blanks.");
        }
        return Binder.bindInput(authConfig, EndpointLogin.class, "authConfig").token();
    }
}
