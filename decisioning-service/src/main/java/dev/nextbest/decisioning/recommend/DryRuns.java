package dev.nextbest.decisioning.recommend;

import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Sessions;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.snapshot.Snapshots;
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
public class DryRuns {
    private final Snapshots snapshots;
    private final Sessions sessions;

    private final LiveModels live;
    private final Clock clock;

    DryRuns(Snapshots snapshots, Sessions sessions, LiveModels live, Clock clock) {
        this.clock = clock;
        this.live = live;
        this.snapshots = snapshots;
        this.sessions = sessions;
    }

    /** Now, with room for as many offers as a reply can have. */
    public Mono<Hearing> hearAll(UUID tenantId, String customerId, @Nullable String channel, @Nullable String flowKey) {
        ObjectNode request = Json.object()
                .put("customerId", customerId)
                .put("channel", channel)
                .put("decisionFlowKey", flowKey)
                .put("limit", RecommendRequest.MAX_LIMIT);
        return hear(tenantId, Binder.bindInput(request, RecommendRequest.class), Timestamps.now(clock))
                .publishOn(Schedulers.parallel());
    }

    public Mono<Hearing> hear(UUID tenantId, RecommendRequest request, Instant at) {
        return snapshots.current(tenantId).flatMap(snapshot -> {
            Question question = Question.of(request, snapshot);
            return live.current(tenantId)
                    .flatMap(models -> sessions.transact(
                            session -> Sittings.open(session, tenantId, snapshot, models, List.of(question), at)
                                    .hear(question)));
        });
    }
}
