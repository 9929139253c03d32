package dev.nextbest.decisioning.recommend;

import dev.nextbest.common.storage.Sessions;
import dev.nextbest.decisioning.snapshot.Snapshots;
import dev.nextbest.decisioning.training.LiveModels;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Decides as recommend would, without locks and without recording anything. */
@Component
public class DryRuns {
    private final Snapshots snapshots;
    private final Sessions sessions;

    private final LiveModels live;

    DryRuns(Snapshots snapshots, Sessions sessions, LiveModels live) {
        this.live = live;
        this.snapshots = snapshots;
        this.sessions = sessions;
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
