package dev.nextbest.common.identity;

import dev.nextbest.common.text.Text;
import java.util.Optional;

/** Who may call a route. */
public enum Access {
    PUBLIC,
    VIEWER,
    EDITOR,
    ADMIN,
    OPERATOR,
    SERVICE,
    /** Whoever has the token in an agent's webhook URL. */
    WEBHOOK;

    /** Why this identity is refused, or empty when it is let in. */
    public Optional<String> refusal(Identity identity) {
        return switch (this) {
            case PUBLIC -> Optional.empty();
            case VIEWER -> needRole(identity, Role.VIEWER);
            case EDITOR -> needRole(identity, Role.EDITOR);
            case ADMIN -> needRole(identity, Role.ADMIN);
            case OPERATOR -> needActor(identity, ActorType.OPERATOR, "This route needs the operator key.");
            case WEBHOOK -> needActor(identity, ActorType.WEBHOOK, "This route needs a webhook's token in its URL.");
            case SERVICE -> needActor(identity, ActorType.SERVICE, "This route is for calls between services.");
        };
    }

    private static Optional<String> needRole(Identity identity, Role role) {
        if (!identity.role().includes(role)) {
            return Optional.of("This route needs the %s role; the %s has the %s role."
                    .formatted(
                            Text.lower(role),
                            identity.actorType() == ActorType.USER ? "user" : "key",
                            Text.lower(identity.role())));
        }
        return identity.actorType().belongsToTenant()
                ? Optional.empty()
                : Optional.of("This route needs a tenant's API key. The operator key only manages tenants.");
    }

    private static Optional<String> needActor(Identity identity, ActorType type, String refusal) {
        return identity.actorType() == type ? Optional.empty() : Optional.of(refusal);
    }
}
