package dev.nextbest.interaction.rollup;

import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.Topic;
import dev.nextbest.interaction.attribution.Conversions;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.outcometype.Classification;
import java.util.List;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Adds each recorded outcome to the daily sums, and files the positive ones for attribution. */
@Component
class RollupFeed extends EventHandler<Interaction> {
    private final DailyRollup rollup;
    private final Conversions conversions;

    RollupFeed(DailyRollup rollup, Conversions conversions) {
        super(DailyRollup.CONSUMER, Topic.OUTCOMES, Interaction.class);
        this.rollup = rollup;
        this.conversions = conversions;
    }

    @Override
    public Mono<Void> handle(List<Event<Interaction>> events) {
        List<Interaction> outcomes = events.stream().map(Event::data).toList();
        return rollup.add(outcomes)
                .then(conversions.file(outcomes.stream()
                        .filter(outcome -> outcome.classification() == Classification.POSITIVE)
                        .toList()));
    }
}
