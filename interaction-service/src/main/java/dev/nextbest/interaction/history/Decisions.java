package dev.nextbest.interaction.history;

import dev.nextbest.common.event.DecisionMade;
import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.Topic;
import dev.nextbest.interaction.outcometype.OutcomeType;
import dev.nextbest.interaction.replica.Decisioning;
import java.util.List;
import java.util.UUID;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Copies decisioning's decisions into the history, and finds there what a recommendation offered. */
@Component
public class Decisions implements EventHandler<DecisionMade> {
    private final History history;
    private final Decisioning decisioning;

    Decisions(History history, Decisioning decisioning) {
        this.history = history;
        this.decisioning = decisioning;
    }

    /** One row for each rank; empty when decisioning itself does not know the recommendation. */
    public Mono<List<Interaction>> offeredBy(UUID tenantId, UUID recommendationId) {
        return history.offeredBy(tenantId, recommendationId)
                .collectList()
                .filter(rows -> !rows.isEmpty())
                .switchIfEmpty(Mono.defer(() -> decisioning
                        .decision(tenantId, recommendationId)
                        .map(decision -> Interaction.of(tenantId, decision).stream()
                                .filter(row -> row.interactionType().equals(OutcomeType.RECOMMENDATION))
                                .toList())));
    }

    @Override
    public String name() {
        return "interaction-decisions";
    }

    @Override
    public Topic topic() {
        return Topic.DECISIONS;
    }

    @Override
    public Class<DecisionMade> dataType() {
        return DecisionMade.class;
    }

    @Override
    public Mono<Void> handle(List<Event<DecisionMade>> events) {
        // Each row repeats its decision's context, so a batch is stored in slices to bound the statement's size.
        return Flux.fromIterable(events)
                .concatMapIterable(event -> Interaction.of(event.tenantId(), event.data()))
                .buffer(500)
                .concatMap(history::insert)
                .then();
    }
}
