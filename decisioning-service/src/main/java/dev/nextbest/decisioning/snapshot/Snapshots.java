package dev.nextbest.decisioning.snapshot;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.decisioning.engine.Snapshot;
import java.util.UUID;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Compiles each catalog once. A snapshot goes when its catalog is superseded. */
@Component
public class Snapshots {
    private final CatalogStore store;
    private final AsyncLoadingCache<Catalog, Snapshot> compiled =
            Caffeine.newBuilder().weakKeys().buildAsync(Snapshot::of);

    Snapshots(CatalogStore store) {
        this.store = store;
    }

    public Mono<Snapshot> current(UUID tenantId) {
        return store.cached(tenantId).flatMap(this::of);
    }

    /** With every committed edit, at the cost of one query. */
    public Mono<Snapshot> fresh(UUID tenantId) {
        return store.fresh(tenantId).flatMap(this::of);
    }

    public Mono<Snapshot> of(Catalog catalog) {
        return Mono.fromFuture(compiled.get(catalog), true);
    }
}
