package dev.nextbest.decisioning.serving.recommend;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.ml.scoring.GivenScores;
import dev.nextbest.decisioning.ml.scoring.Scorer;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import dev.nextbest.decisioning.state.model.EndpointClient;
import dev.nextbest.decisioning.state.model.EndpointRequest;
import dev.nextbest.decisioning.state.model.OnnxSessions;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import dev.nextbest.decisioning.training.LiveModels;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Loads the imported model or calls the endpoint that a decision needs, before the decision takes a lock or joins a batch. */
@Component
class ExternalScoring {
    /** With it, no offer is ruled out for a propensity that is not known yet. */
    private static final Scorer CERTAIN = new GivenScores(Map.of(), 1);

    private final SnapshotCache snapshots;
    private final OnnxSessions sessions;
    private final EndpointClient endpoints;
    private final DecisionStateLoader loader;
    private final JdbcTransactions jdbc;
    private final LiveModels live;
    private final Clock clock;

    ExternalScoring(
            SnapshotCache snapshots,
            OnnxSessions sessions,
            EndpointClient endpoints,
            DecisionStateLoader loader,
            JdbcTransactions jdbc,
            LiveModels live,
            Clock clock) {
        this.snapshots = snapshots;
        this.sessions = sessions;
        this.endpoints = endpoints;
        this.loader = loader;
        this.jdbc = jdbc;
        this.live = live;
        this.clock = clock;
    }

    /** For a decision that is going to be recorded. */
    Mono<ExternalScorers> prepare(UUID tenantId, RecommendRequest request, EndpointClient.Purpose purpose) {
        return snapshots.current(tenantId).flatMap(snapshot -> {
            ResolvedRequest resolved = snapshot.models().external().isEmpty() ? null : resolve(request, snapshot);
            return resolved == null
                    ? Mono.just(ExternalScorers.NONE)
                    : prepare(tenantId, snapshot, resolved, purpose, Timestamps.now(clock));
        });
    }

    Mono<ExternalScorers> prepare(
            UUID tenantId,
            CatalogSnapshot snapshot,
            ResolvedRequest resolved,
            EndpointClient.Purpose purpose,
            Instant at) {
        if (snapshot.models().external().isEmpty()) {
            return Mono.just(ExternalScorers.NONE);
        }
        return storedId(tenantId, snapshot, resolved.customerId())
                .mapNotNull(
                        id -> snapshot.experiments().assign(resolved.flow(), id).model())
                .filter(snapshot.models().external()::contains)
                .flatMap(plan -> {
                    if (!isAskedIn(resolved.flow(), plan)) {
                        return Mono.just(ExternalScorers.only(plan, Scorer.NONE));
                    }
                    return plan.endpoint().isEmpty()
                            ? imported(tenantId, List.of(plan))
                            : endpoints
                                    .score(tenantId, plan, purpose, request(tenantId, snapshot, resolved, plan, at))
                                    .map(scorer -> ExternalScorers.only(plan, scorer));
                })
                .onErrorComplete(ScoringFailure.class)
                .defaultIfEmpty(ExternalScorers.NONE);
    }

    /** An uplift flow trains a model of its own, and an endpoint is spared calls that could change nothing. */
    static boolean isAskedIn(FlowPlan flow, ModelPlan assigned) {
        return flow.uplift() == null && (assigned.endpoint().isEmpty() || flow.readsPropensity());
    }

    /** Those among these models that are imported and can be loaded. */
    Mono<ExternalScorers> imported(UUID tenantId, List<ModelPlan> plans) {
        return Flux.fromIterable(plans)
                .filter(plan -> plan.binding().isPresent())
                .concatMap(plan -> sessions.scorers(tenantId, plan)
                        .map(scorers -> Map.entry(plan.stateId(), scorers))
                        .onErrorComplete(ScoringFailure.class))
                .collectMap(Map.Entry::getKey, Map.Entry::getValue)
                .map(ExternalScorers::new);
    }

    /** Null for a request that its batch will refuse, or answer with an earlier decision. */
    private static @Nullable ResolvedRequest resolve(RecommendRequest request, CatalogSnapshot snapshot) {
        try {
            snapshot.requireComplete();
            return ResolvedRequest.of(request, snapshot);
        } catch (ApiException refusal) {
            return null;
        }
    }

    /** A customer's arm is drawn by their id as their profile spells it. */
    private Mono<String> storedId(UUID tenantId, CatalogSnapshot snapshot, String id) {
        return snapshot.idSpellings().of(id).size() == 1
                ? Mono.just(id)
                : jdbc.transact(transaction -> requireNonNull(
                                DecisionStateLoader.profiles(transaction, tenantId, snapshot, List.of(id))
                                        .get(id))
                        .customerId());
    }

    /** The candidates are those of a dry run, whose connection is given back before the endpoint is called. */
    private Mono<EndpointRequest> request(
            UUID tenantId, CatalogSnapshot snapshot, ResolvedRequest resolved, ModelPlan plan, Instant at) {
        ResolvedRequest rehearsed = resolved.scoredBy(ExternalScorers.only(plan, CERTAIN));
        return live.current(tenantId)
                .flatMap(models -> jdbc.transact(
                        transaction -> loader.open(transaction, tenantId, snapshot, models, List.of(rehearsed), at)
                                .decide(rehearsed)
                                .toEndpointRequest()));
    }
}
