package dev.nextbest.interaction.rollup;

import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.privacy.ErasedCustomers;
import dev.nextbest.interaction.attribution.ConversionStore;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.outcometype.Classification;
import java.util.List;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Adds each recorded outcome to the daily sums, and files the positive ones and the reversals for attribution. */
@Component
class RollupConsumer extends EventHandler<Interaction> {
    private final DailyRollup rollup;
    private final ConversionStore conversions;
    private final ErasedCustomers erased;

    RollupConsumer(DailyRollup rollup, ConversionStore conversions, ErasedCustomers erased) {
        super(DailyRollup.CONSUMER, Topic.OUTCOMES, Interaction.class);
        this.erased = erased;
        this.rollup = rollup;
        this.conversions = conversions;
    }

    @Override
    public Mono<Void> handle(List<Event<Interaction>> events) {
        return erased.leaveOut(events, Interaction::customerId)
                .delayUntil(kept -> rollup.add(events.stream().map(Event::data).toList()))
                .flatMap(kept -> conversions.file(kept.stream()
                        .map(Event::data)
                        .filter(outcome -> outcome.classification() == Classification.POSITIVE || outcome.reverses())
                        .toList()));
    }
}
