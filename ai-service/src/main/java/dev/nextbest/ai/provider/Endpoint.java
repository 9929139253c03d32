package dev.nextbest.ai.provider;

import java.net.URI;
import java.time.Duration;

/**
 * Where a tenant's calls go.
 *
 * @param apiKey empty if there is none
 * @param patience how long the provider may be silent
 */
public record Endpoint(Provider provider, URI url, String apiKey, String model, Duration patience) {
    boolean isUsable() {
        return provider.isLocal() || !apiKey.isEmpty();
    }

    /** Ollama speaks it under {@code /v1}, and its own protocol otherwise. */
    public boolean speaksOpenAi() {
        return provider == Provider.OPENAI
                || provider == Provider.LM_STUDIO
                || (provider == Provider.OLLAMA && url.getPath().endsWith("/v1"));
    }

    @Override
    public String toString() {
        return "Endpoint[" + provider + "]";
    }
}
