package dev.nextbest.interaction.replica;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.common.Ids;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.EntityChanged;
import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.TypeMismatch;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Text;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * A copy of decisioning's catalog, so that outcomes can be checked while decisioning is down. Deleted entities stay
 * known: a customer may well click on last week's e-mail for an offer that was withdrawn since.
 */
@Component
public class CatalogReplica extends EventHandler<EntityChanged> {
    private static final Set<String> KEPT_TYPES = Set.copyOf(TypeMismatch.spellings(KnownEntity.Kind.class));

    private static final int CONCURRENT_LOOKUPS = 4;

    /** @param edition of the tenant's copy as a whole, so that any change makes its entities be read again */
    private record Key(UUID tenantId, long edition, KnownEntity.Kind kind, UUID id) {}

    private record Copy(UUID tenant, String id, String type, int version, KnownEntity entity) {
        static Copy of(UUID tenantId, EntityChanged change) {
            return new Copy(
                    tenantId,
                    change.id(),
                    change.entityType(),
                    change.version(),
                    Binder.bindStored(change.entity(), KnownEntity.class));
        }
    }

    private final DatabaseClient database;
    private final DecisioningClient decisioning;
    private final AsyncLoadingCache<Key, KnownEntity> recent;
    private final AsyncLoadingCache<UUID, Long> versions;

    CatalogReplica(DatabaseClient database, DecisioningClient decisioning) {
        super("interaction-catalog", Topic.CATALOG, EntityChanged.class);
        this.database = database;
        this.decisioning = decisioning;
        this.versions = Caffeine.newBuilder()
                .expireAfterWrite(Duration.ofSeconds(1))
                .buildAsync((tenantId, executor) -> edition(tenantId).toFuture());
        this.recent = Caffeine.newBuilder()
                .maximumSize(100_000)
                .expireAfterWrite(Duration.ofMinutes(5))
                .buildAsync((key, executor) ->
                        stored(key).switchIfEmpty(Mono.defer(() -> ask(key))).toFuture());
    }

    /** Empty only when decisioning itself does not know the entity. */
    public Mono<KnownEntity> find(UUID tenantId, KnownEntity.Kind kind, @Nullable String id) {
        return Mono.justOrEmpty(Optional.ofNullable(id).flatMap(Ids::parse))
                .flatMap(uuid -> Mono.fromFuture(
                        () -> versions.get(tenantId)
                                .thenCompose(edition -> recent.get(new Key(tenantId, edition, kind, uuid))),
                        true));
    }

    /** A copy that the first release made does not have it. */
    public Mono<String> channelType(UUID tenantId, @Nullable String channelId) {
        return find(tenantId, KnownEntity.Kind.CHANNEL, channelId)
                .flatMap(channel -> Mono.justOrEmpty(channel.channelType())
                        .switchIfEmpty(Mono.defer(() -> decisioning
                                .entity(tenantId, UUID.fromString(channel.id()))
                                .map(change ->
                                        change.entity().path("channelType").asString("")))));
    }

    /** For labelling a list, which is worth showing without a name that cannot be had just now. */
    public Mono<Map<String, Ref>> refs(UUID tenantId, KnownEntity.Kind kind, Stream<@Nullable String> ids) {
        return Flux.fromIterable(ids.filter(Objects::nonNull).distinct().toList())
                .flatMap(id -> find(tenantId, kind, id).onErrorComplete(ApiException.class), CONCURRENT_LOOKUPS)
                .collectMap(KnownEntity::id, entity -> new Ref(entity.id(), entity.name()));
    }

    @Override
    public Mono<Void> handle(List<Event<EntityChanged>> events) {
        return save(events.stream()
                .filter(event -> KEPT_TYPES.contains(event.data().entityType()))
                .map(event -> Copy.of(event.tenantId(), event.data()))
                .toList());
    }

    private Mono<Long> edition(UUID tenantId) {
        return Where.tenant(tenantId)
                .query(database, "select coalesce(sum(version), 0) as edition from catalog_replica", "")
                .map(row -> Rows.number(row, "edition"))
                .one();
    }

    private Mono<KnownEntity> stored(Key key) {
        return database.sql(
                        "select entity from catalog_replica where tenant_id = :tenant and id = :id and type = :type")
                .bind("tenant", key.tenantId())
                .bind("id", key.id().toString())
                .bind("type", Text.lower(key.kind()))
                .map(row -> Binder.bindStored(Rows.text(row, "entity"), KnownEntity.class))
                .one();
    }

    private Mono<KnownEntity> ask(Key key) {
        return decisioning
                .entity(key.tenantId(), key.id())
                .filter(change -> change.entityType().equals(Text.lower(key.kind())))
                .map(change -> Copy.of(key.tenantId(), change))
                .flatMap(copy -> save(List.of(copy)).thenReturn(copy.entity()));
    }

    /** The higher version wins, whichever way and in whichever order the two came. */
    private Mono<Void> save(List<Copy> copies) {
        return database.sql("""
                        insert into catalog_replica as r
                        select distinct on (tenant, id) *
                        from json_to_recordset(:copies::json) as c(tenant uuid, id text, type text, version int, entity json)
                        order by tenant, id, version desc
                        on conflict (tenant_id, id) do update set version = excluded.version, entity = excluded.entity
                        where r.version < excluded.version""").bind("copies", Json.write(copies)).then();
    }
}
