package dev.nextbest.interaction.rollup;

import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.ErasedCustomers;
import dev.nextbest.common.privacy.VisitorMerges;
import dev.nextbest.interaction.attribution.ConversionStore;
import dev.nextbest.interaction.goal.GoalChecks;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.outcometype.Classification;
import java.util.List;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Adds each recorded outcome to the daily sums, and files the positive ones and the reversals for attribution. It also has the goal
 * events looked at again that an outcome may change. */
@Component
class RollupConsumer extends EventHandler<Interaction> {
    private final DatabaseClient database;
    private final GoalChecks goalChecks;
    private final DailyRollup rollup;
    private final ConversionStore conversions;
    private final ErasedCustomers erased;

    RollupConsumer(
            DatabaseClient database,
            GoalChecks goalChecks,
            DailyRollup rollup,
            ConversionStore conversions,
            ErasedCustomers erased) {
        super(DailyRollup.CONSUMER, Topic.OUTCOMES, Interaction.class);
        this.database = database;
        this.goalChecks = goalChecks;
        this.erased = erased;
        this.rollup = rollup;
        this.conversions = conversions;
    }

    @Override
    public Mono<Void> handle(List<Event<Interaction>> events) {
        return erased.leaveOut(events, Interaction::customerId)
                .flatMap(kept -> ofPresentOwners(kept.stream().map(Event::data).toList()))
                .delayUntil(kept -> goalChecks
                        .after(kept)
                        .then(rollup.add(events.stream().map(Event::data).toList())))
                .flatMap(kept -> conversions.file(kept.stream()
                        .filter(outcome -> outcome.classification() == Classification.POSITIVE || outcome.reverses())
                        .toList()));
    }

    private Mono<List<Interaction>> ofPresentOwners(List<Interaction> outcomes) {
        return VisitorMerges.holdOwners(
                        database,
                        outcomes.stream().map(outcome -> new Customer(outcome.tenantId(), outcome.customerId())))
                .map(owners -> outcomes.stream()
                        .map(outcome ->
                                outcome.of(owners.of(outcome.tenantId(), outcome.customerId(), outcome.receivedAt())))
                        .toList());
    }
}
