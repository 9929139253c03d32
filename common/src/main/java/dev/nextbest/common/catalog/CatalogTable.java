package dev.nextbest.common.catalog;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import io.r2dbc.spi.Readable;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import reactor.core.publisher.Mono;

/** The SQL behind {@link CatalogStore}. */
final class CatalogTable {
    private static final int MAX_ENTITY_BYTES = 1024 * 1024;
    /** A tenant's catalog is held in memory. */
    private static final long MAX_CATALOG_BYTES = 64L * 1024 * 1024;

    private record StoredEntity(
            String id,
            String type,
            String spec,
            int version,
            @Nullable Instant deletedAt,
            Instant createdAt,
            Instant updatedAt) {}

    private record Loaded(long revision, Optional<Entity<?>> entity) {}

    private final DatabaseClient database;
    private final CatalogKinds kinds;

    CatalogTable(DatabaseClient database, CatalogKinds kinds) {
        this.database = database;
        this.kinds = kinds;
    }

    /** Makes the tenant's other writers wait until the transaction ends, and returns the revision that it will have. */
    Mono<Long> lockNextRevision(UUID tenantId) {
        return database.sql("""
                        insert into catalog_revision as r (tenant_id, revision) values (:tenant, 0)
                        on conflict (tenant_id) do update set revision = r.revision
                        returning revision + 1 as next""")
                .bind("tenant", tenantId)
                .map(row -> Rows.number(row, "next"))
                .one();
    }

    Mono<Catalog> catchUp(UUID tenantId, Catalog known) {
        return database.sql(
                        "select * from catalog_entity where tenant_id = :tenant and revision > :known order by position")
                .bind("tenant", tenantId)
                .bind("known", known.revision())
                .map(row -> new Loaded(Rows.number(row, "revision"), entity(row)))
                .all()
                .collectList()
                .map(rows -> rows.isEmpty()
                        ? known
                        : known.with(
                                rows.stream().mapToLong(Loaded::revision).max().orElseThrow(),
                                rows.stream()
                                        .<Entity<?>>flatMap(row -> row.entity().stream())
                                        .toList()));
    }

    Mono<Map<UUID, Long>> revisions(Collection<UUID> tenantIds) {
        return database.sql("select tenant_id, revision from catalog_revision where tenant_id = any(:tenants)")
                .bind("tenants", tenantIds.toArray(UUID[]::new))
                .map(row -> Map.entry(Rows.uuid(row, "tenant_id"), Rows.number(row, "revision")))
                .all()
                .collectMap(Map.Entry::getKey, Map.Entry::getValue);
    }

    Mono<Void> save(UUID tenantId, long revision, List<Change> changes) {
        Map<String, StoredEntity> latest = new LinkedHashMap<>();
        changes.forEach(change -> latest.put(change.after().id(), stored(change.after())));
        long growth = changes.stream()
                .mapToLong(change -> bytes(change.after()) - bytes(change.before()))
                .sum();
        return database.sql("""
                        with saved as (
                            insert into catalog_entity
                                (tenant_id, id, type, spec, version, revision, deleted_at, created_at, updated_at)
                            select :tenant, id, type, spec::json, version, :revision, "deletedAt", "createdAt", "updatedAt"
                            from json_to_recordset(:entities::json) as e(id text, type text, spec text, version int,
                                "deletedAt" timestamptz, "createdAt" timestamptz, "updatedAt" timestamptz)
                            on conflict (tenant_id, id) do update set spec = excluded.spec, version = excluded.version,
                                revision = excluded.revision, deleted_at = excluded.deleted_at, updated_at = excluded.updated_at)
                        update catalog_revision set revision = :revision, bytes = bytes + :growth
                        where tenant_id = :tenant
                        returning bytes""")
                .bind("tenant", tenantId)
                .bind("revision", revision)
                .bind("entities", Json.write(latest.values()))
                .bind("growth", growth)
                .map(row -> Rows.number(row, "bytes"))
                .one()
                .flatMap(bytes -> growth > 0 && bytes > MAX_CATALOG_BYTES
                        ? Mono.error(ApiException.tooLarge(
                                "The catalog has reached its limit of 64 MB. Shorten large content or metadata."))
                        : Mono.empty());
    }

    Mono<Batch.Outcome> outcomeOf(UUID tenantId, UUID batchId) {
        return Where.tenant(tenantId)
                .and("id = ?", batchId)
                .query(database, "select outcome from catalog_batch", "")
                .map(row -> Binder.bindStored(Rows.text(row, "outcome"), Batch.Outcome.class))
                .one();
    }

    Mono<Void> saveOutcome(UUID tenantId, UUID batchId, Batch.Outcome outcome) {
        return database.sql("insert into catalog_batch values (:tenant, :id, :outcome::json)")
                .bind("tenant", tenantId)
                .bind("id", batchId)
                .bind("outcome", Json.write(outcome))
                .then();
    }

    private static StoredEntity stored(Entity<?> entity) {
        if (bytes(entity) > MAX_ENTITY_BYTES) {
            throw ApiException.tooLarge("One %s may take at most 1 MB as JSON. Shorten its content or metadata."
                    .formatted(Spec.label(entity.spec().getClass())));
        }
        return new StoredEntity(
                entity.id(),
                entity.typeName(),
                Json.write(entity.spec()),
                entity.version(),
                entity.deletedAt(),
                entity.createdAt(),
                entity.updatedAt());
    }

    private static long bytes(@Nullable Entity<?> entity) {
        return entity == null ? 0 : Json.MAPPER.writeValueAsBytes(entity.spec()).length;
    }

    /** Empty for a kind that only a newer replica knows, during a rolling upgrade. */
    private Optional<Entity<?>> entity(Readable row) {
        return kinds.named(Rows.text(row, "type"))
                .map(type -> new Entity<Spec>(
                        Rows.text(row, "id"),
                        Rows.uuid(row, "tenant_id"),
                        Binder.bindStored(Rows.text(row, "spec"), type),
                        Rows.get(row, "version", Integer.class),
                        row.get("deleted_at", Instant.class),
                        Rows.instant(row, "created_at"),
                        Rows.instant(row, "updated_at")));
    }
}
