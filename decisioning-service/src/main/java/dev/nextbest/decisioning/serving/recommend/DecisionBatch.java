package dev.nextbest.decisioning.serving.recommend;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Message;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.storage.AdvisoryLock;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.engine.ArmAssignment;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryEntry;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryStore;
import dev.nextbest.decisioning.state.contacthistory.OfferUsageStore;
import dev.nextbest.decisioning.state.experiment.EnrolmentStore;
import dev.nextbest.decisioning.training.ExampleBuilder;
import dev.nextbest.decisioning.training.LabeledOffer;
import dev.nextbest.decisioning.training.LiveModels;
import dev.nextbest.decisioning.training.TrainingQueue;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** The requests that share a transaction, from taking their locks to writing their decisions. */
final class DecisionBatch {

    /** Has no resolved request if it names a channel or a flow that the tenant does not have. A retry succeeds even so. */
    private record Resolved(
            Recommender.PendingRequest ask,
            @Nullable ResolvedRequest resolved,
            @Nullable ApiException refusal) {

        static Resolved of(Recommender.PendingRequest ask, CatalogSnapshot snapshot) {
            try {
                snapshot.requireComplete();
                ResolvedRequest resolved =
                        ResolvedRequest.of(ask.request(), snapshot).scoredBy(ask.external());
                snapshot.candidateIndexes()
                        .prepare(
                                snapshot,
                                resolved.flow(),
                                resolved.channelContext(),
                                ask.request().excludeCreatives());
                return new Resolved(ask, resolved, null);
            } catch (ApiException refusal) {
                return new Resolved(ask, null, refusal);
            }
        }

        ResolvedRequest require() {
            if (resolved == null) {
                throw requireNonNull(refusal);
            }
            return resolved;
        }
    }

    private final UUID tenantId;
    private final boolean budgeted;
    private final List<Resolved> requests;
    private final DecisionMetrics.Watch watch;
    private final DecisionBatchState state;
    private final Map<String, DecisionRecord> byKey;
    private final List<DecisionRecord> decisions = new ArrayList<>();
    private final List<DecisionResult> results = new ArrayList<>();
    private final List<Message> events = new ArrayList<>();
    private final List<ContactHistoryEntry> contacts = new ArrayList<>();
    private final List<LabeledOffer> treatments = new ArrayList<>();
    private final List<TrainingExample> trained = new ArrayList<>();
    private final List<EnrolmentStore.Enrolment> enrolled = new ArrayList<>();

    private DecisionBatch(
            UUID tenantId,
            boolean budgeted,
            List<Resolved> requests,
            DecisionMetrics.Watch watch,
            DecisionBatchState state,
            Map<String, DecisionRecord> earlier) {
        this.tenantId = tenantId;
        this.budgeted = budgeted;
        this.requests = requests;
        this.watch = watch;
        this.state = state;
        this.byKey = new HashMap<>(earlier);
    }

    /** Does all that needs no lock, then takes the locks and reads the state. */
    static DecisionBatch open(
            DecisionStateLoader loader,
            JdbcTransaction transaction,
            UUID tenantId,
            CatalogSnapshot snapshot,
            LiveModels.LoadedModels models,
            List<Recommender.PendingRequest> asks,
            DecisionMetrics.Watch watch,
            Clock clock) {
        List<Resolved> requests =
                asks.stream().map(ask -> Resolved.of(ask, snapshot)).toList();
        List<ResolvedRequest> resolvedRequests = requests.stream()
                .map(Resolved::resolved)
                .filter(Objects::nonNull)
                .toList();
        List<String> keys = asks.stream()
                .map(Recommender.PendingRequest::idempotencyKey)
                .filter(Objects::nonNull)
                .toList();
        boolean budgeted = !snapshot.budgeted().isEmpty();
        transaction.run(ContactHistoryStore.lockCustomers(
                tenantId, asks.stream().map(ask -> ask.request().customerKey()).toList()));
        transaction.run(budgeted ? OfferUsageStore.lockBudgets(tenantId) : Query.NOTHING);
        watch.ended(DecisionMetrics.Step.LOCK);
        DecisionBatchState state =
                loader.open(transaction, tenantId, snapshot, models, resolvedRequests, Timestamps.now(clock));
        Map<String, DecisionRecord> earlier = transaction.run(DecisionStore.byIdempotencyKeys(tenantId, keys));
        watch.ended(DecisionMetrics.Step.READ);
        return new DecisionBatch(tenantId, budgeted, requests, watch, state, earlier);
    }

    /** A reply or a refusal for each request, in order. */
    List<Mono<Recommendation>> answerAll() {
        return requests.stream().map(this::answerOrRefuse).toList();
    }

    /** The decisions that it has made anew. */
    List<DecisionResult> results() {
        return results;
    }

    Recommender.Decider decider() {
        Map<String, Resolved> open = requests.stream()
                .collect(Collectors.toMap(
                        request -> requireNonNull(request.ask().idempotencyKey()), request -> request));
        return (key, limit, excludeOffers) ->
                answer(requireNonNull(open.get(key)), resolved -> state.narrow(resolved, limit, excludeOffers));
    }

    /** In the order that {@link AdvisoryLock} lays down. */
    void store(JdbcTransaction transaction) {
        DecisionStore.insert(transaction, decisions);
        transaction.copy(LabeledOffer.rows(tenantId, treatments));
        transaction.runLast(Outbox.appending(events));
        ContactHistoryStore.append(transaction, contacts);
        transaction.runLast(TrainingQueue.adding(tenantId, trained));
        transaction.runLast(EnrolmentStore.enrolling(tenantId, enrolled));
        transaction.runLast(
                budgeted ? OfferUsageStore.adding(contacts) : OfferUsageStore.settingAside(tenantId, contacts));
    }

    private Mono<Recommendation> answerOrRefuse(Resolved request) {
        return refusal(request)
                .map(Mono::<Recommendation>error)
                .orElseGet(() -> Mono.just(answer(request, UnaryOperator.identity())));
    }

    private Optional<ApiException> refusal(Resolved request) {
        DecisionRecord earlier = earlier(request);
        if (earlier == null) {
            return Optional.ofNullable(request.refusal());
        }
        return earlier.reply().customerKey().equals(request.ask().request().customerKey())
                ? Optional.empty()
                : Optional.of(ApiException.conflict(
                        "This Idempotency-Key was used for another customer. Use a new key for each request."));
    }

    private Recommendation answer(Resolved request, UnaryOperator<ResolvedRequest> adjust) {
        DecisionRecord earlier = earlier(request);
        return (earlier == null ? decideAnew(adjust.apply(request.require()), request.ask()) : earlier).reply();
    }

    private @Nullable DecisionRecord earlier(Resolved request) {
        String key = request.ask().idempotencyKey();
        return key == null ? null : byKey.get(key);
    }

    private DecisionRecord decideAnew(ResolvedRequest resolved, Recommender.PendingRequest ask) {
        String key = ask.idempotencyKey();
        DecisionResult result = state.decide(resolved);
        DecisionRecord decision = result.toRecord(tenantId, key);
        decisions.add(decision);
        results.add(result);
        events.add(decision.toEvent().toMessage(tenantId).in(ask.traceparent()));
        watch.decided(result.decision(), decision.reply());
        if (key != null) {
            byKey.put(key, decision);
        }
        contacts.addAll(state.record(tenantId, result));
        train(result, decision);
        enrol(result, resolved.customerId());
        return decision;
    }

    private void train(DecisionResult result, DecisionRecord decision) {
        ExampleBuilder examples = new ExampleBuilder(result.snapshot(), result.decisionFeatures(), result.features());
        decision.impressions().forEach(shown -> trained.add(examples.example(shown, null)));
        decision.treatment().ifPresent(treatment -> {
            treatments.add(treatment);
            trained.add(examples.example(treatment, null));
        });
    }

    private void enrol(DecisionResult result, String customerId) {
        ArmAssignment assignment = result.modelSelection().assignment();
        Instant at = result.decisionFeatures().at();
        assignment
                .memberships()
                .forEach(membership -> enrolled.add(EnrolmentStore.Enrolment.of(membership, customerId, at, null)));
        if (assignment.uplift() != null) {
            enrolled.add(EnrolmentStore.Enrolment.of(
                    assignment.uplift(),
                    customerId,
                    at,
                    result.decision().topWorth().orElse(null)));
        }
    }
}
