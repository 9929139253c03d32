package dev.nextbest.decisioning.recommend;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.storage.GroupCommit;
import dev.nextbest.common.storage.Lanes;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.contact.Contact;
import dev.nextbest.decisioning.contact.LedgerTable;
import dev.nextbest.decisioning.contact.UsageTable;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.experiment.Enrolments;
import dev.nextbest.decisioning.learning.Lesson;
import dev.nextbest.decisioning.snapshot.Snapshots;
import dev.nextbest.decisioning.training.Lessons;
import dev.nextbest.decisioning.training.LiveModels;
import dev.nextbest.decisioning.training.Teacher;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Decides and records, a batch of concurrent requests in one transaction. It holds the customers' locks, and the
 * tenant's budgets', from before it reads until it commits, so caps are exact across replicas and nothing is decided twice.
 */
@Component
class Recommender {
    /** Each takes about four cores' worth of requests; more would only make the batches smaller. A customer always takes the same. */
    private static final int LANES = Math.max(1, Runtime.getRuntime().availableProcessors() / 4);

    private record Ask(RecommendRequest request, @Nullable String idempotencyKey) {}

    private record Lane(UUID tenantId, int number) {}

    /** Has no question if it names a channel or a flow that the tenant does not have. A retry succeeds even so. */
    private record Resolved(
            Ask ask, @Nullable Question question, @Nullable ApiException refusal) {
        static Resolved of(Ask ask, Snapshot snapshot) {
            try {
                return new Resolved(ask, Question.of(ask.request(), snapshot), null);
            } catch (ApiException refusal) {
                return new Resolved(ask, null, refusal);
            }
        }
    }

    private final Snapshots snapshots;
    private final Sittings sittings;
    private final LedgerTable ledger;
    private final UsageTable usage;
    private final DecisionStore store;
    private final TransactionalOperator transactions;
    private final LiveModels live;
    private final Lessons lessons;
    private final Enrolments enrolments;
    private final Clock clock;
    private final Lanes<Lane, Ask, Mono<Recommendation>> lanes =
            new Lanes<>(GroupCommit.Pace.PROMPT, (lane, asks) -> decide(lane.tenantId(), asks));

    Recommender(
            Snapshots snapshots,
            Sittings sittings,
            LedgerTable ledger,
            UsageTable usage,
            DecisionStore store,
            TransactionalOperator transactions,
            LiveModels live,
            Lessons lessons,
            Enrolments enrolments,
            Clock clock) {
        this.snapshots = snapshots;
        this.sittings = sittings;
        this.ledger = ledger;
        this.usage = usage;
        this.store = store;
        this.transactions = transactions;
        this.live = live;
        this.lessons = lessons;
        this.enrolments = enrolments;
        this.clock = clock;
    }

    Mono<Recommendation> recommend(UUID tenantId, RecommendRequest request, @Nullable String idempotencyKey) {
        Lane lane = new Lane(tenantId, Math.floorMod(request.customerId().hashCode(), LANES));
        return lanes.submit(lane, new Ask(request, idempotencyKey)).flatMap(Function.identity());
    }

    private Mono<List<Mono<Recommendation>>> decide(UUID tenantId, List<Ask> asks) {
        return snapshots
                .current(tenantId)
                .flatMap(
                        snapshot -> live.current(tenantId).flatMap(models -> decide(tenantId, snapshot, models, asks)));
    }

    private Mono<List<Mono<Recommendation>>> decide(
            UUID tenantId, Snapshot snapshot, LiveModels.Editions models, List<Ask> asks) {
        List<String> keys =
                asks.stream().map(Ask::idempotencyKey).filter(Objects::nonNull).toList();
        List<Resolved> resolved =
                asks.stream().map(ask -> Resolved.of(ask, snapshot)).toList();
        List<Question> questions = resolved.stream()
                .map(Resolved::question)
                .filter(Objects::nonNull)
                .toList();
        return ledger.lockCustomers(
                        tenantId,
                        asks.stream().map(ask -> ask.request().customerId()).toList())
                .then(snapshot.budgeted().isEmpty() ? Mono.empty() : usage.lockBudgets(tenantId))
                .then(Mono.defer(() -> sittings.open(tenantId, snapshot, models, questions, Timestamps.now(clock))
                        .zipWith(store.byIdempotencyKeys(tenantId, keys))))
                .publishOn(Schedulers.parallel())
                .flatMap(state -> new Batch(tenantId, state.getT1(), state.getT2()).decide(resolved))
                .as(transactions::transactional);
    }

    private final class Batch {
        private final UUID tenantId;
        private final Sitting sitting;
        private final Map<String, DecisionRecord> byKey;
        private final List<DecisionRecord> decisions = new ArrayList<>();
        private final List<Contact> contacts = new ArrayList<>();
        private final List<Lesson> taught = new ArrayList<>();
        private final List<Enrolments.Enrolment> enrolled = new ArrayList<>();

        Batch(UUID tenantId, Sitting sitting, Map<String, DecisionRecord> earlier) {
            this.tenantId = tenantId;
            this.sitting = sitting;
            this.byKey = new HashMap<>(earlier);
        }

        Mono<List<Mono<Recommendation>>> decide(List<Resolved> asks) {
            List<Mono<Recommendation>> replies = asks.stream().map(this::answer).toList();
            Mono<Void> alongside = Mono.when(
                    store.announce(decisions), lessons.add(tenantId, taught), enrolments.enrol(tenantId, enrolled));
            return store.insert(decisions)
                    .then(ledger.append(contacts, alongside))
                    .thenReturn(replies);
        }

        private Mono<Recommendation> answer(Resolved resolved) {
            String key = resolved.ask().idempotencyKey();
            DecisionRecord earlier = key == null ? null : byKey.get(key);
            if (earlier != null) {
                return earlier.reply()
                                .customerId()
                                .equals(resolved.ask().request().customerId())
                        ? Mono.just(earlier.reply())
                        : Mono.error(ApiException.conflict(
                                "This Idempotency-Key was used for another customer. Use a new key for each request."));
            }
            return resolved.question() == null
                    ? Mono.error(requireNonNull(resolved.refusal()))
                    : Mono.just(decideAnew(resolved.question(), key).reply());
        }

        private DecisionRecord decideAnew(Question question, @Nullable String key) {
            Hearing hearing = sitting.hear(question);
            DecisionRecord decision = hearing.toRecord(tenantId, key);
            decisions.add(decision);
            if (key != null) {
                byKey.put(key, decision);
            }
            contacts.addAll(sitting.record(tenantId, hearing));
            Teacher teacher = new Teacher(hearing.snapshot(), decision.occasion(), hearing.traits());
            decision.impressions().forEach(shown -> taught.add(teacher.lesson(shown, null)));
            hearing.handling()
                    .assignment()
                    .seats()
                    .forEach(seat -> enrolled.add(Enrolments.Enrolment.of(
                            seat, question.customerId(), decision.reply().meta().decidedAt())));
            return decision;
        }
    }
}
