package dev.nextbest.gateway.apikey;

import dev.nextbest.common.identity.Role;
import dev.nextbest.common.identity.Scope;
import dev.nextbest.common.json.Default;
import jakarta.validation.constraints.Size;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A request for a key. */
public record NewApiKey(
        @Nullable @Size(min = 1, max = 255) String name,
        @Default("editor") Role role,
        @Default("[]") @Size(max = 16) List<Scope> scopes,
        @Nullable Instant expiresAt) {

    public static NewApiKey admin() {
        return new NewApiKey("admin", Role.ADMIN, List.of(), null);
    }
}
