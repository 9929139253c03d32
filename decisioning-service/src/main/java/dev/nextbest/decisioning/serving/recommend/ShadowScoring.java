package dev.nextbest.decisioning.serving.recommend;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.storage.GroupCommit;
import dev.nextbest.common.storage.KeyedBatcher;
import dev.nextbest.common.web.ConcurrencyLimiter;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.engine.SelectedOffer;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import dev.nextbest.decisioning.ml.scoring.GivenScores;
import dev.nextbest.decisioning.ml.scoring.Scorer;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import dev.nextbest.decisioning.ml.scoring.ScoringTarget;
import dev.nextbest.decisioning.state.model.EndpointClient;
import dev.nextbest.decisioning.state.model.ExternalModels;
import dev.nextbest.decisioning.training.TrainingQueue;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * Gets the predictions of imported models and endpoints for committed decisions, and queues them for the trainer, which
 * joins them with the outcomes. No request waits for any of this, and what finds no room is dropped.
 */
@Component
class ShadowScoring implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ShadowScoring.class);

    /** Batches of decisions that wait for the one thread. */
    private final ConcurrencyLimiter waiting = new ConcurrencyLimiter(32, 128, "Dropped");

    private final Scheduler thread = Schedulers.newBoundedElastic(1, Integer.MAX_VALUE, "shadow-scoring", 60, true);
    private final ExternalModels models;
    private final KeyedBatcher<UUID, List<TrainingExample>, Boolean> ratings;

    ShadowScoring(ExternalModels models, TrainingQueue queue) {
        this.models = models;
        this.ratings = new KeyedBatcher<>(
                GroupCommit.Pace.THRIFTY,
                (tenantId, lists) -> queue.add(
                                tenantId, lists.stream().flatMap(List::stream).toList())
                        .thenReturn(Collections.nCopies(lists.size(), true)));
    }

    /** Returns at once. */
    void follow(UUID tenantId, List<DecisionResult> decisions) {
        if (decisions.isEmpty()
                || decisions.get(0).snapshot().models().external().isEmpty()) {
            return;
        }
        Mono.using(
                        () -> waiting.enter(tenantId),
                        entered -> Mono.fromRunnable(() -> decisions.forEach(decision -> rateByAll(tenantId, decision)))
                                .subscribeOn(thread),
                        waiting::leave)
                .subscribe(null, ShadowScoring::dropped);
    }

    @Override
    public void close() {
        thread.dispose();
    }

    private void rateByAll(UUID tenantId, DecisionResult decision) {
        if (decision.decision().picks().isEmpty()) {
            return;
        }
        for (ModelPlan plan : decision.snapshot().models().external()) {
            scorer(tenantId, plan, decision)
                    .map(scorer -> ratingsBy(plan, scorer, decision))
                    .flatMap(examples -> ratings.submit(tenantId, examples))
                    .subscribe(null, ShadowScoring::dropped);
        }
    }

    /** Empty if it is not to be asked. An endpoint is never asked twice about one decision. */
    private Mono<Scorer> scorer(UUID tenantId, ModelPlan plan, DecisionResult decision) {
        ModelSelection selection = decision.modelSelection();
        if (plan.equals(selection.assignment().model())
                && ExternalScoring.isAskedIn(decision.context().flow(), plan)) {
            return selection.isDegraded() ? Mono.empty() : Mono.just(asServed(decision));
        }
        if (!plan.isShadowed()) {
            return Mono.empty();
        }
        Mono<Scorer> scorer = models.scorer(tenantId, plan, EndpointClient.Purpose.SHADOW, decision::toEndpointRequest);
        // A file that is being loaded is waited for here, where the backlog has a limit.
        return plan.endpoint().isPresent()
                ? scorer
                : Mono.justOrEmpty(scorer.onErrorComplete(ScoringFailure.class).block());
    }

    private static Scorer asServed(DecisionResult decision) {
        return new GivenScores(
                decision.decision().picks().stream()
                        .map(SelectedOffer::candidate)
                        .collect(Collectors.toMap(
                                candidate -> candidate.plan().id(),
                                candidate -> candidate.factors().propensity(),
                                (first, again) -> first)),
                0);
    }

    private static List<TrainingExample> ratingsBy(ModelPlan plan, Scorer scorer, DecisionResult decision) {
        return decision.decision().picks().stream()
                .map(pick -> {
                    String offerId = pick.candidate().plan().id();
                    return TrainingExample.rating(
                            decision.decisionFeatures().id().toString(),
                            offerId,
                            plan.stateId(),
                            scorer.predict(
                                            ScoringTarget.bare(offerId),
                                            pick.variant().ruleContext().facts())
                                    .propensity(),
                            decision.context().now().toInstant().toEpochMilli());
                })
                .toList();
    }

    private static void dropped(Throwable reason) {
        if (!(reason instanceof ScoringFailure || reason instanceof ApiException)) {
            LOG.warn("A shadow prediction was dropped: {}", reason.toString());
        }
    }
}
