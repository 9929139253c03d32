package dev.nextbest.decisioning;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.EntityChanged;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import io.swagger.v3.oas.annotations.Hidden;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.util.StringUtils;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Answers another service that has no replica of the catalog, or whose replica has missed. */
@Hidden
@RestController
class CatalogLookupController {
    private final CatalogStore store;

    CatalogLookupController(CatalogStore store) {
        this.store = store;
    }

    @GetMapping("/internal/tenants/{tenantId}/settings")
    @Requires(Access.SERVICE)
    Mono<TenantSettings> settings(@PathVariable UUID tenantId) {
        return store.cached(tenantId).map(TenantSettings::in);
    }

    /** By the ids of the creatives that have one. Deleted creatives are among them, since their outcomes still count. */
    @GetMapping("/internal/tenants/{tenantId}/ab-test-variants")
    @Requires(Access.SERVICE)
    Mono<Map<String, String>> abTestVariants(@PathVariable UUID tenantId) {
        return store.fresh(tenantId)
                .map(catalog -> catalog.all(Creative.class)
                        .filter(creative ->
                                StringUtils.hasLength(creative.spec().abTestVariant()))
                        .collect(Collectors.toMap(
                                Entity::id, creative -> creative.spec().abTestVariant())));
    }

    @GetMapping("/internal/tenants/{tenantId}/catalog/{id}")
    @Requires(Access.SERVICE)
    Mono<EntityChanged> get(@PathVariable UUID tenantId, @PathVariable String id) {
        return store.fresh(tenantId)
                .map(catalog -> catalog.find(id)
                        .orElseThrow(() -> ApiException.notFound("There is no such entity."))
                        .toEvent());
    }
}
