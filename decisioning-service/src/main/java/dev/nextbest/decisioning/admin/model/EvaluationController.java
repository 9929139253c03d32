package dev.nextbest.decisioning.admin.model;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.ml.learner.LabelCounts;
import dev.nextbest.decisioning.ml.regression.ModelWeights;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import dev.nextbest.decisioning.ml.value.OfferValues;
import dev.nextbest.decisioning.serving.feedback.TrainingSetReader;
import dev.nextbest.decisioning.state.model.EndpointClient;
import dev.nextbest.decisioning.state.model.ExternalModels;
import dev.nextbest.decisioning.state.snapshot.HeavyWorkLimiter;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import dev.nextbest.decisioning.training.CheckpointLoader;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

@RestController
@Tag(name = "Models")
class EvaluationController {
    /** @param limit how many of the period's newest decisions */
    record EvaluationRequest(
            @Nullable Instant from,
            @Nullable Instant to,
            @Default("20000") @Min(1) @Max(100_000) int limit) {}

    /** Within the gateway's minute, after a wait for other heavy work. */
    private static final Duration EXTERNAL_LIMIT = Duration.ofSeconds(30);

    private record Folds(LabelCounts evidence, OfferValues values, List<ModelWeights> weights) {}

    private final ExternalModels external;
    private final CatalogStore store;
    private final SnapshotCache snapshots;
    private final CheckpointLoader checkpoints;
    private final TrainingSetReader trainingSets;
    private final HeavyWorkLimiter heavy;
    private final Clock clock;

    EvaluationController(
            ExternalModels external,
            CatalogStore store,
            SnapshotCache snapshots,
            CheckpointLoader checkpoints,
            TrainingSetReader trainingSets,
            HeavyWorkLimiter heavy,
            Clock clock) {
        this.external = external;
        this.store = store;
        this.snapshots = snapshots;
        this.checkpoints = checkpoints;
        this.trainingSets = trainingSets;
        this.heavy = heavy;
        this.clock = clock;
    }

    @PostMapping("/api/v1/algorithm-models/{id}/evaluate")
    @Requires(Access.VIEWER)
    @Operation(
            summary = "What it would have earned on logged decisions",
            description = "By IPS, SNIPS and doubly robust. It changes nothing.")
    Mono<Evaluation> evaluate(
            Caller caller, @PathVariable String id, @RequestBody(required = false) @Nullable EvaluationRequest body) {
        EvaluationRequest request =
                requireNonNullElseGet(body, () -> Binder.bindStored(Json.object(), EvaluationRequest.class));
        if (request.from() != null && request.to() != null && request.from().isAfter(request.to())) {
            throw ApiException.badRequest("from must not be after to.");
        }
        UUID tenantId = caller.tenantId();
        return store.fresh(tenantId)
                .map(catalog -> ModelPlan.of(catalog.require(AlgorithmModel.class, id, false)))
                .flatMap(candidate -> heavy.run(snapshots
                        .current(tenantId)
                        .flatMap(snapshot -> evaluator(tenantId, candidate, snapshot)
                                .flatMap(evaluator -> addLogged(tenantId, candidate, snapshot, request, evaluator)
                                        .then(Mono.fromSupplier(evaluator::result)
                                                .subscribeOn(Schedulers.boundedElastic()))))));
    }

    private Flux<?> addLogged(
            UUID tenantId,
            ModelPlan candidate,
            CatalogSnapshot snapshot,
            EvaluationRequest request,
            OffPolicyEvaluator evaluator) {
        Flux<TrainingSetReader.LabeledDecision> logged =
                trainingSets.decided(tenantId, request.from(), request.to(), request.limit());
        if (!candidate.isExternal()) {
            return logged.doOnNext(evaluator::add);
        }
        return logged.flatMap(
                        one -> external.scorer(
                                        tenantId,
                                        candidate,
                                        EndpointClient.Purpose.BATCH,
                                        () -> requireNonNull(one.decision()).toEndpointRequest(snapshot))
                                .onErrorComplete(ScoringFailure.class)
                                .singleOptional()
                                .map(scorer -> Map.entry(one, scorer)),
                        EndpointClient.CALLS_OF_A_BATCH)
                .publishOn(Schedulers.boundedElastic(), EndpointClient.CALLS_OF_A_BATCH)
                .takeUntilOther(Mono.delay(EXTERNAL_LIMIT).doOnNext(late -> evaluator.ranOutOfTime()))
                .doOnNext(scored -> evaluator.addExternal(scored.getKey(), scored.getValue()));
    }

    /** The default model predicts the rewards. */
    private Mono<OffPolicyEvaluator> evaluator(UUID tenantId, ModelPlan candidate, CatalogSnapshot snapshot) {
        ModelPlan standard = snapshot.models().standard();
        return folds(tenantId, candidate, snapshot)
                .zipWhen(
                        own -> candidate.stateId().equals(standard.stateId())
                                ? Mono.just(own)
                                : folds(tenantId, standard, snapshot),
                        (own, rewards) -> new OffPolicyEvaluator(
                                candidate,
                                snapshot,
                                own.evidence(),
                                rewards.values(),
                                own.weights(),
                                rewards.weights()));
    }

    private Mono<Folds> folds(UUID tenantId, ModelPlan plan, CatalogSnapshot snapshot) {
        return checkpoints
                .learner(tenantId, plan, snapshot.actions())
                .publishOn(Schedulers.boundedElastic())
                .map(learner -> new Folds(
                        learner.evidence(clock.millis()),
                        learner.weights().values(),
                        OffPolicyEvaluator.byFold(learner, clock.millis())));
    }
}
