package dev.nextbest.interaction.replica;

import dev.nextbest.common.Ids;
import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.storage.RefreshingCache;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.web.ServiceClient;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Tells whether a tenant exists. The gateway keeps the tenants, but what they have left in other services shows it too. */
@Component
public class KnownTenants {

    private final DatabaseClient database;
    private final ServiceClient audit;
    private final RefreshingCache<UUID, Boolean> recent = new RefreshingCache<>(this::look);

    KnownTenants(DatabaseClient database, ServiceClient.Factory clients, ServiceSettings settings) {
        this.database = database;
        this.audit = clients.to("audit", settings.auditUrl());
    }

    /** For wording a refusal: it may be a few seconds old, and is true when in doubt. */
    public Mono<Boolean> mayExist(UUID tenantId) {
        return recent.get(tenantId);
    }

    /** For refusing what names no other entity. A new tenant's first entry takes a moment to reach the audit log, so one whose id is new passes. */
    public Mono<Boolean> exists(UUID tenantId) {
        boolean young = tenantId.version() == 7
                && Duration.between(Ids.timeOf(tenantId), Instant.now()).abs().compareTo(Duration.ofMinutes(5)) < 0;
        return young ? Mono.just(true) : mayExist(tenantId);
    }

    public static ApiException unknown(UUID tenantId) {
        return ApiException.notFound(
                "There is no tenant with the id %s. Check tenantId, or the topic's name.".formatted(tenantId));
    }

    /** One without a catalog still has the audit entry of its creation. */
    private Mono<Boolean> look(UUID tenantId) {
        return Where.tenant(tenantId)
                .query(database, "select 1 from catalog_replica", "limit 1")
                .map(row -> true)
                .first()
                .switchIfEmpty(audit.get("/internal/tenants/{tenant}/audit/tenant/newest", tenantId)
                        .map(states -> !states.isEmpty())
                        .onErrorComplete())
                .defaultIfEmpty(true);
    }
}
