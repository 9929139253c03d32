package dev.nextbest.gateway.apikey;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Role;
import dev.nextbest.common.identity.Scope;
import dev.nextbest.common.json.Default;
import jakarta.validation.constraints.Size;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A request for a key.
 *
 * @param allowedOrigins of the pages that may use a key with the scope browser
 */
public record NewApiKey(
        @Nullable @Size(min = 1, max = 255) String name,
        @Default("editor") Role role,
        @Default("[]") @Size(max = 16) List<Scope> scopes,
        @Nullable Instant expiresAt,
        @Default("[]") @Size(max = 100) List<@Size(max = 300) String> allowedOrigins) {

    public static NewApiKey admin() {
        return new NewApiKey("admin", Role.ADMIN, List.of(), null, List.of());
    }

    /** Throws a 400 unless it has origins exactly if it is a browser key. */
    List<String> checkedOrigins() {
        boolean browser = scopes.contains(Scope.BROWSER);
        if (browser && (Set.copyOf(scopes).size() > 1 || role != Role.EDITOR)) {
            throw ApiException.badRequest(
                    "The scope browser is for a key that anybody can read, so it goes with no other scope. Leave role out too.");
        }
        if (browser == allowedOrigins.isEmpty()) {
            throw ApiException.badRequest(
                    browser
                            ? "allowedOrigins is required for the scope browser: the origins of your pages, such as https://www.example.com."
                            : "allowedOrigins needs the scope browser.");
        }
        return allowedOrigins.stream()
                .map(AllowedOrigins::normalized)
                .distinct()
                .toList();
    }
}
