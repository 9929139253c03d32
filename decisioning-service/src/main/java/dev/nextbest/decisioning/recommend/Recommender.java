package dev.nextbest.decisioning.recommend;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.customer.DataRows;
import dev.nextbest.decisioning.engine.Decision;
import dev.nextbest.decisioning.engine.Pick;
import dev.nextbest.decisioning.engine.Pipeline;
import dev.nextbest.decisioning.engine.Situation;
import dev.nextbest.decisioning.engine.Snapshot;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Loads what a decision needs, lets the pipeline decide, and records the result before anyone sees it. */
@Component
class Recommender {
    private final Snapshots snapshots;
    private final DataRows rows;
    private final DecisionStore store;
    private final Clock clock;

    Recommender(Snapshots snapshots, DataRows rows, DecisionStore store, Clock clock) {
        this.snapshots = snapshots;
        this.rows = rows;
        this.store = store;
        this.clock = clock;
    }

    Mono<Recommendation> recommend(UUID tenantId, RecommendRequest request, @Nullable String idempotencyKey) {
        if (request.dryRun()) {
            return decide(tenantId, request, null).map(DecisionRecord::reply);
        }
        Mono<Recommendation> fresh = decide(tenantId, request, idempotencyKey)
                .filterWhen(store::save)
                .map(DecisionRecord::reply);
        if (idempotencyKey == null) {
            return fresh;
        }
        Mono<Recommendation> earlier =
                store.byIdempotencyKey(tenantId, idempotencyKey).map(decision -> repeat(decision, request));
        // The second look finds a twin that committed while this one was deciding.
        return earlier.switchIfEmpty(fresh).switchIfEmpty(earlier);
    }

    private Mono<DecisionRecord> decide(UUID tenantId, RecommendRequest request, @Nullable String idempotencyKey) {
        return snapshots
                .current(tenantId)
                .flatMap(snapshot -> rows.profile(tenantId, snapshot.profileSchemaIds(), request.customerId())
                        .map(profile -> {
                            long seed = ThreadLocalRandom.current().nextLong(1L << 53);
                            Situation situation = request.situation(snapshot, profile, Timestamps.now(clock), seed);
                            Recommendation reply = reply(request, snapshot, situation, profile.stored());
                            return new DecisionRecord(tenantId, idempotencyKey, request, profile.fields(), seed, reply);
                        }));
    }

    private static Recommendation reply(
            RecommendRequest request, Snapshot snapshot, Situation situation, boolean knownCustomer) {
        Decision decision = Pipeline.decide(snapshot, situation);
        List<RankedOffer> offers = new ArrayList<>();
        for (Pick pick : decision.picks()) {
            offers.add(RankedOffer.of(offers.size() + 1, pick, situation.facts(), request.dryRun()));
        }
        Recommendation.DecisionMeta meta = new Recommendation.DecisionMeta(
                situation.now().toInstant(),
                request.dryRun(),
                knownCustomer,
                RecommendRequest.DEFAULT_FLOW,
                snapshot.revision(),
                snapshot.offers().size(),
                decision.qualified());
        UUID id = Ids.next();
        return new Recommendation(
                id,
                id,
                request.customerId(),
                offers.size(),
                offers,
                false,
                false,
                meta,
                request.explain() ? decision.explain() : null);
    }

    private static Recommendation repeat(DecisionRecord earlier, RecommendRequest request) {
        if (!earlier.request().customerId().equals(request.customerId())) {
            throw ApiException.conflict(
                    "This Idempotency-Key was used for another customer. Use a new key for each request.");
        }
        return earlier.reply();
    }
}
