package dev.nextbest.gateway.apikey;

import dev.nextbest.common.identity.Role;
import dev.nextbest.common.identity.Scope;
import dev.nextbest.common.storage.Rows;
import io.r2dbc.spi.Parameters;
import io.r2dbc.spi.R2dbcType;
import io.r2dbc.spi.Readable;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The SQL behind {@link ApiKeyService}. */
@Component
class ApiKeyTable {
    private final DatabaseClient database;

    ApiKeyTable(DatabaseClient database) {
        this.database = database;
    }

    Mono<Void> insert(ApiKey key, String hash) {
        return database.sql("""
                        insert into api_key (id, tenant_id, name, prefix, hash, role, scopes, allowed_origins, expires_at, created_at)
                        values (:id, :tenant, :name, :prefix, :hash, :role, :scopes, :origins, :expires, :created)""")
                .bind("id", key.id())
                .bind("tenant", key.tenantId())
                .bind("name", key.name())
                .bind("prefix", key.prefix())
                .bind("hash", hash)
                .bind("role", key.role().name())
                .bind("scopes", key.scopes().stream().map(Scope::name).toArray(String[]::new))
                .bind("origins", key.allowedOrigins().toArray(String[]::new))
                .bind("expires", Parameters.in(R2dbcType.TIMESTAMP_WITH_TIME_ZONE, key.expiresAt()))
                .bind("created", key.createdAt())
                .then();
    }

    /** Also notes the use, at most once a minute. */
    Mono<ApiKey> useByHash(String hash) {
        return database.sql("""
                        with used as (
                            update api_key set last_used_at = now()
                            where hash = :hash and revoked_at is null and coalesce(expires_at > now(), true)
                                and coalesce(last_used_at < now() - interval '1 minute', true))
                        select * from api_key where hash = :hash""").bind("hash", hash).map(ApiKeyTable::read).one();
    }

    Flux<ApiKey> unrevoked(UUID tenantId) {
        return database.sql(
                        "select * from api_key where tenant_id = :tenant and revoked_at is null order by created_at desc, id")
                .bind("tenant", tenantId)
                .map(ApiKeyTable::read)
                .all();
    }

    /** Of all tenants' keys that are not revoked. */
    Mono<Set<String>> allowedOrigins() {
        return database.sql("select distinct unnest(allowed_origins) as origin from api_key where revoked_at is null")
                .map(row -> Rows.text(row, "origin"))
                .all()
                .collect(Collectors.toSet());
    }

    /** Returns the key as it was before; empty if the tenant has no such key in force. */
    Mono<ApiKey> revoke(UUID tenantId, UUID id, Instant now) {
        return database.sql("""
                        update api_key set revoked_at = :now
                        where tenant_id = :tenant and id = :id and revoked_at is null
                        returning id, tenant_id, name, prefix, role, scopes, allowed_origins, expires_at, last_used_at, created_at,
                            null::timestamptz as revoked_at""")
                .bind("now", now)
                .bind("tenant", tenantId)
                .bind("id", id)
                .map(ApiKeyTable::read)
                .one();
    }

    private static ApiKey read(Readable row) {
        return new ApiKey(
                Rows.uuid(row, "id"),
                Rows.uuid(row, "tenant_id"),
                Rows.text(row, "name"),
                Rows.text(row, "prefix"),
                Role.valueOf(Rows.text(row, "role")),
                Stream.of(Rows.get(row, "scopes", String[].class))
                        .map(Scope::valueOf)
                        .toList(),
                List.of(Rows.get(row, "allowed_origins", String[].class)),
                row.get("expires_at", Instant.class),
                row.get("revoked_at", Instant.class),
                row.get("last_used_at", Instant.class),
                Rows.instant(row, "created_at"));
    }
}
