package dev.nextbest.decisioning.catalog.model;

import dev.nextbest.common.AllowedHosts;
import java.net.URI;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Where a model of the type {@code external_endpoint} is called. */
public record ModelEndpoint(
        URI url, Duration timeout, @Nullable String encryptedToken) {
    /** A token that was given for one server must not reach another. */
    public boolean hasSameServerAs(ModelEndpoint other) {
        return url.getScheme().equals(other.url.getScheme())
                && url.getHost().equals(other.url.getHost())
                && AllowedHosts.portOf(url) == AllowedHosts.portOf(other.url);
    }
}
