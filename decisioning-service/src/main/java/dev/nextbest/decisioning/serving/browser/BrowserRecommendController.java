package dev.nextbest.decisioning.serving.browser;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.identity.Scope;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.common.web.BrowserRequests;
import dev.nextbest.common.web.Draft;
import dev.nextbest.common.web.IdempotencyKey;
import dev.nextbest.decisioning.serving.recommend.DecisionResult;
import dev.nextbest.decisioning.serving.recommend.DryRunner;
import dev.nextbest.decisioning.serving.recommend.RecommendRequest;
import dev.nextbest.decisioning.serving.recommend.Recommendation;
import dev.nextbest.decisioning.serving.recommend.Recommender;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import io.swagger.v3.oas.annotations.Hidden;
import java.time.Clock;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Answers {@code POST /recommend} for a browser key. */
@Hidden
@RestController
class BrowserRecommendController {
    private final Recommender recommender;
    private final DryRunner dryRunner;
    private final CatalogStore store;
    private final SnapshotCache snapshots;
    private final BrowserActivity activity;
    private final Clock clock;

    BrowserRecommendController(
            Recommender recommender,
            DryRunner dryRunner,
            CatalogStore store,
            SnapshotCache snapshots,
            BrowserActivity activity,
            Clock clock) {
        this.recommender = recommender;
        this.dryRunner = dryRunner;
        this.store = store;
        this.snapshots = snapshots;
        this.activity = activity;
        this.clock = clock;
    }

    @PostMapping(BrowserRequests.PATH + "recommend")
    @Requires(value = Access.EDITOR, scopes = Scope.BROWSER)
    Mono<BrowserRecommendation> post(
            Caller caller,
            @RequestHeader(name = IdempotencyKey.HEADER, required = false) @Nullable String keyHeader,
            @RequestBody Draft<RecommendRequest> body) {
        RecommendRequest request = BrowserRestrictions.bind(caller, body.fields());
        String key = IdempotencyKey.fromHeader(keyHeader)
                .map(given -> BrowserRequests.ownKey(request.customerKey(), given))
                .orElse(null);
        return snapshots
                .current(caller.tenantId())
                .zipWhen(snapshot -> store.cached(caller.tenantId()))
                .flatMap(state -> {
                    Set<String> channels = BrowserRestrictions.allowedChannels(request, state.getT1(), state.getT2());
                    return decide(caller, request, key)
                            .delayUntil(reply -> activity.note(caller.tenantId(), channels))
                            .map(reply -> BrowserRecommendation.of(
                                    reply, state.getT2().readable()));
                });
    }

    private Mono<Recommendation> decide(Caller caller, RecommendRequest request, @Nullable String key) {
        return request.dryRun()
                ? dryRunner
                        .decide(caller.tenantId(), request, Timestamps.now(clock))
                        .map(DecisionResult::reply)
                : recommender.recommend(caller, request, key);
    }
}
