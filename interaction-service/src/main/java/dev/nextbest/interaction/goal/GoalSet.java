package dev.nextbest.interaction.goal;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.EventProperties;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.event.CustomerEvent;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** A tenant's active goals, compiled, oldest first. */
public final class GoalSet {
    /** Of the items of a list in an event, so many are looked at. */
    private static final int MAX_NAMED_OFFERS = 100;

    private record Compiled(
            String id, Goal goal, Criterion condition, Optional<FieldPath> value, Optional<FieldPath> offer) {
        GoalMatch match(Facts event, boolean fromBrowser) {
            List<String> named = offer.map(property -> EventProperties.texts(event, property).stream()
                            .distinct()
                            .limit(MAX_NAMED_OFFERS)
                            .toList())
                    .orElse(goal.offerIds().isEmpty() ? null : goal.offerIds());
            return new GoalMatch(
                    id,
                    goal.windowSeconds(),
                    named,
                    value.filter(property -> !fromBrowser)
                            .flatMap(property -> EventProperties.amount(event, property))
                            .orElse(null));
        }
    }

    private final Map<String, List<Compiled>> byEventType;

    public GoalSet(Catalog catalog) {
        this.byEventType = catalog.live(Goal.class)
                .filter(goal -> goal.spec().status() == Status.ACTIVE)
                .map(goal -> new Compiled(
                        goal.id(),
                        goal.spec(),
                        goal.spec().criterion(),
                        goal.spec().value(),
                        goal.spec().offer()))
                .collect(Collectors.groupingBy(compiled -> compiled.goal().eventType()));
    }

    public List<GoalMatch> reachedBy(CustomerEvent event, ZoneId zone) {
        List<Compiled> goals = byEventType.get(event.eventType());
        if (goals == null) {
            return List.of();
        }
        Facts facts = Facts.ofEvent(event.properties(), event.timestamp().atZone(zone));
        return goals.stream()
                .filter(compiled -> (compiled.goal().acceptBrowserEvents() || !event.fromBrowser())
                        && compiled.condition().holds(facts))
                .map(compiled -> compiled.match(facts, event.fromBrowser()))
                .toList();
    }
}
