package dev.nextbest.decisioning.modelling;

import static java.util.Objects.requireNonNullElseGet;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.feedback.Episodes;
import dev.nextbest.decisioning.fit.Weights;
import dev.nextbest.decisioning.learning.Evidence;
import dev.nextbest.decisioning.model.AlgorithmModel;
import dev.nextbest.decisioning.model.ModelPlan;
import dev.nextbest.decisioning.snapshot.HeavyWork;
import dev.nextbest.decisioning.snapshot.Snapshots;
import dev.nextbest.decisioning.training.Pupils;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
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

    private record Folds(Evidence evidence, List<Weights> weights) {}

    private final CatalogStore store;
    private final Snapshots snapshots;
    private final Pupils pupils;
    private final Episodes episodes;
    private final HeavyWork heavy;
    private final Clock clock;

    EvaluationController(
            CatalogStore store, Snapshots snapshots, Pupils pupils, Episodes episodes, HeavyWork heavy, Clock clock) {
        this.store = store;
        this.snapshots = snapshots;
        this.pupils = pupils;
        this.episodes = episodes;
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
                        .flatMap(snapshot -> evaluator(tenantId, candidate, snapshot))
                        .flatMap(evaluator -> episodes.decided(tenantId, request.from(), request.to(), request.limit())
                                .doOnNext(evaluator::add)
                                .then(Mono.fromSupplier(evaluator::result).subscribeOn(Schedulers.boundedElastic())))));
    }

    /** The default model predicts the rewards. */
    private Mono<Evaluator> evaluator(UUID tenantId, ModelPlan candidate, Snapshot snapshot) {
        ModelPlan standard = snapshot.models().standard();
        return folds(tenantId, candidate)
                .zipWhen(
                        own -> candidate.stateId().equals(standard.stateId())
                                ? Mono.just(own)
                                : folds(tenantId, standard),
                        (own, rewards) ->
                                new Evaluator(candidate, snapshot, own.evidence(), own.weights(), rewards.weights()));
    }

    private Mono<Folds> folds(UUID tenantId, ModelPlan plan) {
        return pupils.learner(tenantId, plan)
                .publishOn(Schedulers.boundedElastic())
                .map(learner -> new Folds(learner.evidence(clock.millis()), Evaluator.byFold(learner, clock.millis())));
    }
}
