package dev.nextbest.common.identity;

import java.util.UUID;

/** An identity on one request. A controller method gets it by declaring a parameter of this type. */
public record Caller(Identity identity, String requestId) {
    public UUID tenantId() {
        return identity.tenantId();
    }

    public boolean has(Role role) {
        return identity.role().includes(role);
    }

    public Caller inTenant(UUID tenantId) {
        return new Caller(identity.inTenant(tenantId), requestId);
    }
}
