package dev.nextbest.decisioning.state.model;

import dev.nextbest.common.catalog.EditListener;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.model.ModelFile;
import java.util.List;
import java.util.UUID;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Stores imported models. Those of deleted models stay for a while, so that the models can be restored. */
@Component
public class ModelFileStore implements EditListener {
    private static final int UNUSED_KEPT = 20;

    private final DatabaseClient database;

    ModelFileStore(DatabaseClient database) {
        this.database = database;
    }

    /** It counts as unused until an edit of the catalog names it. */
    public Mono<Void> add(UUID tenantId, UUID id, byte[] content) {
        return Query.of("""
                        with pruned as (
                            delete from model_file where tenant_id = :tenant and unused_since is not null and id in (
                                select id from model_file where tenant_id = :tenant and unused_since is not null
                                order by unused_since desc offset :kept))
                        insert into model_file values (:tenant, :id, :content, now())""")
                .bind("tenant", tenantId)
                .bind("id", id)
                .bind("content", content)
                .bind("kept", UNUSED_KEPT)
                .on(database)
                .then();
    }

    /** For a file whose import was refused. */
    public Mono<Void> removeIfUnused(UUID tenantId, UUID id) {
        return Query.of("delete from model_file where tenant_id = :tenant and id = :id and unused_since is not null")
                .bind("tenant", tenantId)
                .bind("id", id)
                .on(database)
                .then();
    }

    @Override
    public Mono<Void> alongside(Caller caller, List<Entity<?>> changed) {
        return Flux.fromIterable(changed)
                .concatMap(entity -> entity.spec() instanceof AlgorithmModel model && model.file() != null
                        ? markUse(entity, model.file())
                        : Mono.empty())
                .then();
    }

    Mono<byte[]> read(UUID tenantId, UUID id) {
        return database.sql("select content from model_file where tenant_id = :tenant and id = :id")
                .bind("tenant", tenantId)
                .bind("id", id)
                .map(row -> Rows.get(row, "content", byte[].class))
                .one();
    }

    private Mono<Void> markUse(Entity<?> model, ModelFile file) {
        return database.sql("""
                        update model_file set unused_since = case when not :live then now() end
                        where tenant_id = :tenant and id = :id""")
                .bind("tenant", model.tenantId())
                .bind("id", file.id())
                .bind("live", model.live())
                .fetch()
                .rowsUpdated()
                .flatMap(found -> found == 0 && model.live()
                        ? Mono.error(ApiException.conflict(
                                "This model's file is gone: only those of the %d models that were deleted last are kept. Import it again."
                                        .formatted(UNUSED_KEPT)))
                        : Mono.empty());
    }
}
