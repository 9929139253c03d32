package dev.nextbest.decisioning.recommend;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.storage.GroupCommit;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.contact.Contact;
import dev.nextbest.decisioning.contact.LedgerTable;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.experiment.Enrolments;
import dev.nextbest.decisioning.learning.Lesson;
import dev.nextbest.decisioning.snapshot.Snapshots;
import dev.nextbest.decisioning.training.Lessons;
import dev.nextbest.decisioning.training.LiveModels;
import dev.nextbest.decisioning.training.Teacher;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Mono;

/**
 * Decides and records, a batch of concurrent requests in one transaction. It holds the customers' locks, and the
 * tenant's budgets', from before it reads until it commits, so caps are exact across replicas and nothing is decided twice.
 */
@Component
class Recommender {
    /** Lets one batch use the processor while another waits for the database. A customer always takes the same lane. */
    private static final int LANES = Math.max(2, Runtime.getRuntime().availableProcessors() / 2);

    private record Ask(RecommendRequest request, @Nullable String idempotencyKey) {}

    private record Lane(UUID tenantId, int number) {}

    private final Snapshots snapshots;
    private final Sittings sittings;
    private final LedgerTable ledger;
    private final DecisionStore store;
    private final TransactionalOperator transactions;
    private final LiveModels live;
    private final Lessons lessons;
    private final Enrolments enrolments;
    private final Clock clock;
    private final LoadingCache<Lane, GroupCommit<Ask, Mono<Recommendation>>> lanes = Caffeine.newBuilder()
            .expireAfterAccess(Duration.ofMinutes(10))
            .build(lane -> new GroupCommit<>(asks -> decide(lane.tenantId(), asks)));

    Recommender(
            Snapshots snapshots,
            Sittings sittings,
            LedgerTable ledger,
            DecisionStore store,
            TransactionalOperator transactions,
            LiveModels live,
            Lessons lessons,
            Enrolments enrolments,
            Clock clock) {
        this.live = live;
        this.lessons = lessons;
        this.enrolments = enrolments;
        this.snapshots = snapshots;
        this.sittings = sittings;
        this.ledger = ledger;
        this.store = store;
        this.transactions = transactions;
        this.clock = clock;
    }

    Mono<Recommendation> recommend(UUID tenantId, RecommendRequest request, @Nullable String idempotencyKey) {
        Lane lane = new Lane(tenantId, Math.floorMod(request.customerId().hashCode(), LANES));
        // A request for an unknown channel or flow is refused here, where it cannot break up a batch.
        return snapshots
                .current(tenantId)
                .doOnNext(snapshot -> Question.of(request, snapshot))
                .then(Mono.defer(() -> lanes.get(lane).submit(new Ask(request, idempotencyKey))))
                .flatMap(Function.identity());
    }

    private Mono<List<Mono<Recommendation>>> decide(UUID tenantId, List<Ask> asks) {
        List<String> keys =
                asks.stream().map(Ask::idempotencyKey).filter(Objects::nonNull).toList();
        return snapshots.current(tenantId).zipWith(live.current(tenantId)).flatMap(setup -> {
            Snapshot snapshot = setup.getT1();
            List<Question> questions = asks.stream()
                    .map(ask -> Question.of(ask.request(), snapshot))
                    .toList();
            return ledger.lockCustomers(
                            tenantId,
                            questions.stream().map(Question::customerId).toList())
                    .then(snapshot.budgeted().isEmpty() ? Mono.empty() : ledger.lockBudgets(tenantId))
                    .then(Mono.defer(
                            () -> sittings.open(tenantId, snapshot, setup.getT2(), questions, Timestamps.now(clock))
                                    .zipWith(store.byIdempotencyKeys(tenantId, keys))))
                    .flatMap(state -> new Batch(tenantId, state.getT1(), state.getT2()).decide(asks, questions))
                    .as(transactions::transactional);
        });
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

        Mono<List<Mono<Recommendation>>> decide(List<Ask> asks, List<Question> questions) {
            List<Mono<Recommendation>> replies = IntStream.range(0, asks.size())
                    .mapToObj(i -> answer(questions.get(i), asks.get(i).idempotencyKey()))
                    .toList();
            return store.insert(decisions)
                    .then(lessons.add(tenantId, taught))
                    .then(enrolments.enrol(tenantId, enrolled))
                    .then(ledger.append(contacts))
                    .thenReturn(replies);
        }

        private Mono<Recommendation> answer(Question question, @Nullable String key) {
            DecisionRecord decision = key == null
                    ? decideAnew(question, null)
                    : byKey.computeIfAbsent(key, unused -> decideAnew(question, key));
            return decision.reply().customerId().equals(question.customerId())
                    ? Mono.just(decision.reply())
                    : Mono.error(ApiException.conflict(
                            "This Idempotency-Key was used for another customer. Use a new key for each request."));
        }

        private DecisionRecord decideAnew(Question question, @Nullable String key) {
            Hearing hearing = sitting.hear(question);
            DecisionRecord decision = hearing.toRecord(tenantId, key);
            decisions.add(decision);
            contacts.addAll(sitting.record(tenantId, decision.reply().recommendationId(), hearing));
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
