package dev.nextbest.interaction.history;

import dev.nextbest.common.event.DecisionMade;
import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.EventHandler;
import dev.nextbest.common.event.Topic;
import dev.nextbest.interaction.outcometype.OutcomeType;
import dev.nextbest.interaction.replica.Decisioning;
import dev.nextbest.interaction.rollup.DailyRollup;
import java.util.List;
import java.util.UUID;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Copies decisioning's decisions into the history, and finds there what a recommendation offered. */
@Component
public class Decisions extends EventHandler<DecisionMade> {
    private final History history;
    private final Decisioning decisioning;
    private final DailyRollup rollup;

    Decisions(History history, Decisioning decisioning, DailyRollup rollup) {
        super("interaction-decisions", Topic.DECISIONS, DecisionMade.class);
        this.history = history;
        this.decisioning = decisioning;
        this.rollup = rollup;
    }

    /** One row for each rank; empty when decisioning itself does not know the recommendation. */
    public Mono<List<Interaction>> offeredBy(UUID tenantId, String customerId, UUID recommendationId) {
        return history.offeredBy(tenantId, customerId, recommendationId)
                .collectList()
                .filter(rows -> !rows.isEmpty())
                .switchIfEmpty(Mono.defer(() -> decisioning
                        .decision(tenantId, recommendationId)
                        .map(decision -> Interaction.of(tenantId, decision).stream()
                                .filter(row -> row.interactionType().equals(OutcomeType.RECOMMENDATION))
                                .toList())));
    }

    @Override
    public Mono<Void> handle(List<Event<DecisionMade>> events) {
        List<Interaction> rows = events.stream()
                .flatMap(event -> Interaction.of(event.tenantId(), event.data()).stream())
                .toList();
        return history.append(rows)
                .then(rollup.add(rows.stream().filter(Interaction::contact).toList()));
    }
}
