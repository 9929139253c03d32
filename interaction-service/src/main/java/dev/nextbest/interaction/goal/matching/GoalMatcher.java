package dev.nextbest.interaction.goal.matching;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.event.BacklogController;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.privacy.VisitorMerges;
import dev.nextbest.common.storage.AdvisoryLock;
import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.interaction.goal.GoalChecks;
import dev.nextbest.interaction.goal.GoalEvent;
import dev.nextbest.interaction.replica.DecisioningClient;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Works off the {@link GoalChecks}. Decisions, merges and outcomes from Kafka reach the history a moment after they were acknowledged, and
 * an older impression would get the credit meanwhile. So it first waits for all of them that are on their way.
 */
@Component
class GoalMatcher extends BackgroundLoop {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(200);
    private static final int EVENTS_AT_ONCE = 1000;

    private static final Map<String, Pattern> EARLIER_STAGES = Map.of(
            "interaction-decisions",
            Topic.DECISIONS.pattern(),
            "interaction-merges",
            Topic.MERGES.pattern(),
            "interaction-catalog",
            Topic.CATALOG.pattern(),
            "interaction-intake",
            Topic.OUTCOMES_IN.withTenantTopics());

    private final GoalChecks checks;
    private final DecisioningClient decisioning;
    private final BacklogController backlog;
    private final JdbcTransactions jdbc;
    private final Map<GoalEvent.GoalStatus, Counter> byStatus;
    private final Counter checked;
    private final Clock clock;

    GoalMatcher(
            GoalChecks checks,
            DecisioningClient decisioning,
            BacklogController backlog,
            JdbcTransactions jdbc,
            MeterRegistry meters,
            Clock clock) {
        this.checks = checks;
        this.decisioning = decisioning;
        this.backlog = backlog;
        this.jdbc = jdbc;
        this.byStatus = Stream.of(GoalEvent.GoalStatus.values())
                .filter(status -> status != GoalEvent.GoalStatus.PENDING)
                .collect(Collectors.toMap(
                        Function.identity(),
                        status -> meters.counter("nextbest.goal.events", "status", Text.lower(status))));
        // The alert for a consumer that has work and does none goes by this.
        this.checked = meters.counter("nextbest.consumer.records", "consumer", checks.name());
        this.clock = clock;
    }

    @Override
    protected Flux<?> work() {
        return Mono.delay(POLL_INTERVAL)
                .then(checks.mark())
                .filter(mark -> mark > 0)
                .delayUntil(mark -> decisioning.awaitOutboxSent().then(backlog.awaitHandled(EARLIER_STAGES)))
                .delayUntil(mark -> round(mark).repeat().takeWhile(progressed -> progressed))
                .repeat();
    }

    /** One batch for each tenant, so that a long queue holds up nobody else's. */
    private Mono<Boolean> round(long mark) {
        return checks.waitingTenants(mark)
                .flatMapIterable(Function.identity())
                .concatMap(tenantId -> jdbc.transact(transaction -> settle(transaction, tenantId, mark))
                        .onErrorResume(failure -> skipTenant(tenantId, failure)))
                .doOnNext(statuses -> statuses.forEach(
                        status -> requireNonNull(byStatus.get(status)).increment()))
                .count()
                .map(batches -> batches > 0);
    }

    private List<GoalEvent.GoalStatus> settle(JdbcTransaction transaction, UUID tenantId, long mark) {
        transaction.run(AdvisoryLock.ERASURES.share());
        transaction.run(VisitorMerges.holdOff(Stream.of(tenantId)));
        transaction.run(AdvisoryLock.GOALS.take(tenantId));
        List<GoalEvent> events = transaction.run(GoalChecks.taking(tenantId, mark, EVENTS_AT_ONCE));
        checked.increment(events.size());
        // Reversals come second, so that they find the conversions of the same batch.
        Map<Boolean, List<GoalEvent>> byReversal =
                events.stream().collect(Collectors.groupingBy(GoalEvent::reverses, TreeMap::new, Collectors.toList()));
        List<GoalEvent.GoalStatus> statuses = new ArrayList<>();
        byReversal
                .values()
                .forEach(some ->
                        statuses.addAll(new GoalBatch(transaction, tenantId, Timestamps.now(clock)).settle(some)));
        return statuses;
    }
}
