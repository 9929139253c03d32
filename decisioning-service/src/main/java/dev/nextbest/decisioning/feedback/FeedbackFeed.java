package dev.nextbest.decisioning.feedback;

import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.customer.DataRows;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.experiment.Enrolments;
import dev.nextbest.decisioning.recommend.DecisionStore;
import dev.nextbest.decisioning.snapshot.Snapshots;
import dev.nextbest.decisioning.training.Lessons;
import java.time.Clock;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Joins outcomes to the decisions that they answer, queues what they teach, and credits them to experiments. */
@Component
class FeedbackFeed extends EventHandler<OutcomeRecorded> {
    private final Snapshots snapshots;
    private final DecisionStore decisions;
    private final Responses responses;
    private final DataRows rows;
    private final Lessons lessons;
    private final Enrolments enrolments;
    private final Clock clock;

    FeedbackFeed(
            Snapshots snapshots,
            DecisionStore decisions,
            Responses responses,
            DataRows rows,
            Lessons lessons,
            Enrolments enrolments,
            Clock clock) {
        super("decisioning-feedback", Topic.OUTCOMES, OutcomeRecorded.class);
        this.snapshots = snapshots;
        this.decisions = decisions;
        this.responses = responses;
        this.rows = rows;
        this.lessons = lessons;
        this.enrolments = enrolments;
        this.clock = clock;
    }

    @Override
    public Mono<Void> handle(List<Event<OutcomeRecorded>> events) {
        return Flux.fromIterable(events.stream()
                        .collect(Collectors.groupingBy(Event::tenantId))
                        .entrySet())
                .concatMap(tenant -> snapshots
                        .fresh(tenant.getKey())
                        .flatMap(snapshot -> handle(tenant.getKey(), snapshot, tenant.getValue())))
                .then();
    }

    private Mono<Void> handle(UUID tenantId, Snapshot snapshot, List<Event<OutcomeRecorded>> events) {
        List<Signal> signals = events.stream()
                .flatMap(event -> Signal.of(event).stream())
                .sorted(Comparator.comparing(Signal::happenedAt).thenComparing(Signal::verdict))
                .toList();
        if (signals.isEmpty()) {
            return Mono.empty();
        }
        return decisions
                .answeredBy(tenantId, signals.stream().map(Signal::wanted).toList())
                .map(found -> IntStream.range(0, signals.size())
                        .mapToObj(i -> signals.get(i).answering(found.get(i)))
                        .toList())
                .flatMap(joined -> join(tenantId, snapshot, joined))
                .flatMap(join -> responses.save(tenantId, join.changed()).then(lessons.add(tenantId, join.lessons())))
                .then(enrolments.credit(
                        tenantId,
                        snapshot.experiments().counting(),
                        signals.stream().map(Signal::outcome).toList()));
    }

    private Mono<Join> join(UUID tenantId, Snapshot snapshot, List<Signal> signals) {
        List<String> orphaned = signals.stream()
                .filter(signal -> signal.decision() == null)
                .map(signal -> signal.outcome().customerId())
                .toList();
        return responses
                .continuedBy(tenantId, signals)
                .zipWhen(stored ->
                        rows.profiles(tenantId, orphaned.isEmpty() ? List.of() : snapshot.profileSchemaIds(), orphaned))
                .publishOn(Schedulers.boundedElastic())
                .map(state -> {
                    Join join = new Join(snapshot, state.getT1(), state.getT2(), Timestamps.now(clock));
                    signals.forEach(join::add);
                    return join;
                });
    }
}
