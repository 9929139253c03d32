package dev.nextbest.decisioning.serving.recommend;

import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.state.model.EndpointClient;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import dev.nextbest.decisioning.training.LiveModels;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.node.ObjectNode;

/** Decides as recommend would, without locks and without recording anything. */
@Component
public class DryRunner {
    private final ExternalScoring external;
    private final DecisionStateLoader loader;
    private final SnapshotCache snapshots;
    private final JdbcTransactions jdbc;

    private final LiveModels live;
    private final Clock clock;

    DryRunner(
            ExternalScoring external,
            DecisionStateLoader loader,
            SnapshotCache snapshots,
            JdbcTransactions jdbc,
            LiveModels live,
            Clock clock) {
        this.external = external;
        this.loader = loader;
        this.clock = clock;
        this.live = live;
        this.snapshots = snapshots;
        this.jdbc = jdbc;
    }

    /** Now, with room for as many offers as a reply can have. */
    public Mono<DecisionResult> decideAll(
            UUID tenantId, String customerId, @Nullable String channel, @Nullable String flowKey) {
        ObjectNode request = Json.object()
                .put("customerId", customerId)
                .put("channel", channel)
                .put("decisionFlowKey", flowKey)
                .put("limit", RecommendRequest.MAX_LIMIT);
        return decide(tenantId, Binder.bindInput(request, RecommendRequest.class), Timestamps.now(clock))
                .publishOn(Schedulers.parallel());
    }

    public Mono<DecisionResult> decide(UUID tenantId, RecommendRequest request, Instant at) {
        return snapshots.current(tenantId).flatMap(snapshot -> {
            ResolvedRequest resolved = ResolvedRequest.of(request, snapshot);
            return external.prepare(tenantId, snapshot, resolved, EndpointClient.Purpose.DECISION, at)
                    .flatMap(scorers -> decide(tenantId, snapshot, resolved.scoredBy(scorers), at));
        });
    }

    private Mono<DecisionResult> decide(UUID tenantId, CatalogSnapshot snapshot, ResolvedRequest resolved, Instant at) {
        return live.current(tenantId)
                .flatMap(models -> jdbc.transact(
                        transaction -> loader.open(transaction, tenantId, snapshot, models, List.of(resolved), at)
                                .decide(resolved)));
    }
}
