package dev.nextbest.common.identity;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Who is calling, as the gateway established it.
 *
 * @param userId the caller's own label for its end user; it grants nothing
 * @param customerId whose token came with a browser key
 */
public record Identity(
        ActorType actorType,
        String actorId,
        String actorName,
        UUID tenantId,
        Role role,
        List<Scope> scopes,
        @Nullable String userId,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String customerId) {
    private static final UUID NO_TENANT = new UUID(0, 0);

    /** With no end user. */
    public static Identity of(
            ActorType actorType, String actorId, String actorName, UUID tenantId, Role role, List<Scope> scopes) {
        return new Identity(actorType, actorId, actorName, tenantId, role, scopes, null, null);
    }

    public static Identity operator() {
        return Identity.of(ActorType.OPERATOR, "operator", "Operator", NO_TENANT, Role.ADMIN, List.of());
    }

    public static Identity anonymous() {
        return Identity.of(ActorType.ANONYMOUS, "anonymous", "Anonymous", NO_TENANT, Role.VIEWER, List.of());
    }

    public static Identity service(String name) {
        return Identity.of(ActorType.SERVICE, name, name, NO_TENANT, Role.ADMIN, List.of());
    }

    /** Whose conversation or usage it is: the end user if there is a label, or else the actor. */
    public String user() {
        return userId == null || userId.isBlank() ? actorId : userId;
    }

    public Identity withRole(Role other) {
        return new Identity(actorType, actorId, actorName, tenantId, other, scopes, userId, customerId);
    }

    public Identity withUserId(@Nullable String label) {
        return new Identity(actorType, actorId, actorName, tenantId, role, scopes, label, customerId);
    }

    public Identity withCustomer(@Nullable String id) {
        return new Identity(actorType, actorId, actorName, tenantId, role, scopes, userId, id);
    }

    public boolean fromBrowser() {
        return scopes.contains(Scope.BROWSER);
    }

    /** The operator or a service, acting on one tenant. */
    public Identity inTenant(UUID tenant) {
        return new Identity(actorType, actorId, actorName, tenant, role, scopes, userId, customerId);
    }
}
