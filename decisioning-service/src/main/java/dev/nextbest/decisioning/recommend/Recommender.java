package dev.nextbest.decisioning.recommend;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Message;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.storage.GroupCommit;
import dev.nextbest.common.storage.Lanes;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Session;
import dev.nextbest.common.storage.Sessions;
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
import reactor.core.publisher.Mono;

/**
 * Decides and records, a batch of concurrent requests in one transaction. It holds the customers' locks, and the
 * tenant's budgets', from before it reads until it commits, so caps are exact across replicas and nothing is decided twice.
 */
@Component
public class Recommender {
    /** Each takes about four cores' worth of requests; more would only make the batches smaller. A customer always takes the same. */
    private static final int LANES = Math.max(1, Runtime.getRuntime().availableProcessors() / 4);

    /** @param askedAt by {@link System#nanoTime} */
    private record Ask(RecommendRequest request, @Nullable String idempotencyKey, String traceparent, long askedAt) {}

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
    private final Sessions sessions;
    private final LiveModels live;
    private final DecisionMetrics metrics;
    private final Clock clock;
    private final Lanes<Lane, Ask, Mono<Recommendation>> lanes =
            new Lanes<>(GroupCommit.Pace.PROMPT, (lane, asks) -> decide(lane.tenantId(), asks));

    Recommender(Snapshots snapshots, Sessions sessions, LiveModels live, DecisionMetrics metrics, Clock clock) {
        this.metrics = metrics;
        this.snapshots = snapshots;
        this.sessions = sessions;
        this.live = live;
        this.clock = clock;
    }

    public Mono<Recommendation> recommend(Caller caller, RecommendRequest request, @Nullable String idempotencyKey) {
        Lane lane =
                new Lane(caller.tenantId(), Math.floorMod(request.customerId().hashCode(), LANES));
        return Mono.defer(() ->
                        lanes.submit(lane, new Ask(request, idempotencyKey, caller.traceparent(), System.nanoTime())))
                .flatMap(Function.identity());
    }

    private Mono<List<Mono<Recommendation>>> decide(UUID tenantId, List<Ask> asks) {
        DecisionMetrics.Watch watch =
                metrics.watch(asks.stream().mapToLong(Ask::askedAt).toArray());
        return snapshots
                .current(tenantId)
                .flatMap(snapshot -> live.current(tenantId)
                        .flatMap(models ->
                                sessions.transact(session -> decide(session, tenantId, snapshot, models, asks, watch))))
                .doOnNext(replies -> watch.committed());
    }

    private List<Mono<Recommendation>> decide(
            Session session,
            UUID tenantId,
            Snapshot snapshot,
            LiveModels.Editions models,
            List<Ask> asks,
            DecisionMetrics.Watch watch) {
        watch.ended(DecisionMetrics.Step.QUEUE);
        List<String> keys =
                asks.stream().map(Ask::idempotencyKey).filter(Objects::nonNull).toList();
        List<Resolved> resolved =
                asks.stream().map(ask -> Resolved.of(ask, snapshot)).toList();
        List<Question> questions = resolved.stream()
                .map(Resolved::question)
                .filter(Objects::nonNull)
                .toList();
        boolean budgeted = !snapshot.budgeted().isEmpty();
        session.run(LedgerTable.lockCustomers(
                tenantId, asks.stream().map(ask -> ask.request().customerId()).toList()));
        session.run(budgeted ? UsageTable.lockBudgets(tenantId) : Query.NOTHING);
        watch.ended(DecisionMetrics.Step.LOCK);
        Batch batch = new Batch(
                tenantId,
                watch,
                Sittings.open(session, tenantId, snapshot, models, questions, Timestamps.now(clock)),
                session.run(DecisionStore.byIdempotencyKeys(tenantId, keys)));
        watch.ended(DecisionMetrics.Step.READ);
        List<Mono<Recommendation>> replies =
                resolved.stream().map(batch::answer).toList();
        watch.ended(DecisionMetrics.Step.DECIDE);
        batch.store(session, budgeted);
        return replies;
    }

    private static final class Batch {
        private final UUID tenantId;
        private final DecisionMetrics.Watch watch;
        private final Sitting sitting;
        private final Map<String, DecisionRecord> byKey;
        private final List<DecisionRecord> decisions = new ArrayList<>();
        private final List<Message> events = new ArrayList<>();
        private final List<Contact> contacts = new ArrayList<>();
        private final List<Lesson> taught = new ArrayList<>();
        private final List<Enrolments.Enrolment> enrolled = new ArrayList<>();

        Batch(UUID tenantId, DecisionMetrics.Watch watch, Sitting sitting, Map<String, DecisionRecord> earlier) {
            this.watch = watch;
            this.tenantId = tenantId;
            this.sitting = sitting;
            this.byKey = new HashMap<>(earlier);
        }

        void store(Session session, boolean budgeted) {
            DecisionStore.insert(session, decisions);
            session.runLast(Outbox.appending(events));
            LedgerTable.append(session, contacts);
            session.runLast(Lessons.adding(tenantId, taught));
            session.runLast(Enrolments.enrolling(tenantId, enrolled));
            session.runLast(budgeted ? UsageTable.adding(contacts) : UsageTable.settingAside(tenantId, contacts));
        }

        Mono<Recommendation> answer(Resolved resolved) {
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
                    : Mono.just(
                            decideAnew(resolved.question(), key, resolved.ask().traceparent())
                                    .reply());
        }

        private DecisionRecord decideAnew(Question question, @Nullable String key, String traceparent) {
            Hearing hearing = sitting.hear(question);
            DecisionRecord decision = hearing.toRecord(tenantId, key);
            decisions.add(decision);
            events.add(decision.toEvent().toMessage(tenantId).in(traceparent));
            watch.decided(hearing.decision());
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
