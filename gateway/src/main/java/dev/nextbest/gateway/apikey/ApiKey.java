package dev.nextbest.gateway.apikey;

import dev.nextbest.common.identity.ActorType;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.identity.Role;
import dev.nextbest.common.identity.Scope;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a key. The key itself is not: only its hash is stored.
 *
 * @param prefix the key's first characters, to tell keys apart by
 * @param lastUsedAt to the minute
 */
public record ApiKey(
        UUID id,
        UUID tenantId,
        String name,
        String prefix,
        Role role,
        List<Scope> scopes,
        List<String> allowedOrigins,
        @Nullable Instant expiresAt,
        @Nullable Instant revokedAt,
        @Nullable Instant lastUsedAt,
        Instant createdAt) {

    public Identity identity() {
        return Identity.of(ActorType.API_KEY, id.toString(), name, tenantId, role, scopes);
    }

    public boolean forBrowsers() {
        return scopes.contains(Scope.BROWSER);
    }

    ApiKey revoked(Instant now) {
        return new ApiKey(
                id, tenantId, name, prefix, role, scopes, allowedOrigins, expiresAt, now, lastUsedAt, createdAt);
    }
}
