package dev.nextbest.gateway.user;

import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.identity.ActorType;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.identity.Role;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A person who signs in to the console.
 *
 * @param email in lower case
 * @param singleSignOn whom the account is bound to, from its first single sign-on
 */
public record User(
        UUID id,
        UUID tenantId,
        String email,
        String name,
        Role role,
        boolean hasPassword,
        @Nullable Instant lastSignInAt,
        Instant createdAt,
        @Nullable OidcIdentity singleSignOn) {
    public User withSingleSignOn(@Nullable OidcIdentity bound) {
        return new User(id, tenantId, email, name, role, hasPassword, lastSignInAt, createdAt, bound);
    }

    /** The address is the actor's name, because it is what tells two people apart. */
    public Identity identity() {
        return Identity.of(ActorType.USER, id.toString(), email, tenantId, role, List.of());
    }

    public AuditEvent.Subject subject() {
        return new AuditEvent.Subject("user", id.toString(), email, null);
    }

    public static String normalEmail(String email) {
        return email.strip().toLowerCase(Locale.ROOT);
    }
}
