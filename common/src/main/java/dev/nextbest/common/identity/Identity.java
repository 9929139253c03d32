package dev.nextbest.common.identity;

import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Who is calling, as the gateway established it.
 *
 * @param userId the caller's own label for its end user; it grants nothing
 */
public record Identity(
        ActorType actorType,
        String actorId,
        String actorName,
        UUID tenantId,
        Role role,
        List<Scope> scopes,
        @Nullable String userId) {
    private static final UUID NO_TENANT = new UUID(0, 0);

    public static Identity operator() {
        return new Identity(ActorType.OPERATOR, "operator", "Operator", NO_TENANT, Role.ADMIN, List.of(), null);
    }

    public static Identity anonymous() {
        return new Identity(ActorType.ANONYMOUS, "anonymous", "Anonymous", NO_TENANT, Role.VIEWER, List.of(), null);
    }

    public static Identity service(String name) {
        return new Identity(ActorType.SERVICE, name, name, NO_TENANT, Role.ADMIN, List.of(), null);
    }

    /** Whose conversation or usage it is: the end user if there is a label, or else the actor. */
    public String user() {
        return userId == null || userId.isBlank() ? actorId : userId;
    }

    public Identity withRole(Role other) {
        return new Identity(actorType, actorId, actorName, tenantId, other, scopes, userId);
    }

    public Identity withUserId(@Nullable String label) {
        return new Identity(actorType, actorId, actorName, tenantId, role, scopes, label);
    }

    /** The operator or a service, acting on one tenant. */
    public Identity inTenant(UUID tenant) {
        return new Identity(actorType, actorId, actorName, tenant, role, scopes, userId);
    }
}
