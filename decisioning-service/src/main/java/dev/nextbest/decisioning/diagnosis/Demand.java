package dev.nextbest.decisioning.diagnosis;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.tool.Insight;
import dev.nextbest.decisioning.check.Guard;
import dev.nextbest.decisioning.check.Level;
import dev.nextbest.decisioning.condition.Contradictions;
import dev.nextbest.decisioning.condition.Criterion;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.ledger.Target;
import dev.nextbest.decisioning.offer.WeeklyHours;
import dev.nextbest.decisioning.policy.PolicyType;
import dev.nextbest.decisioning.rule.RuleType;
import dev.nextbest.decisioning.segment.Segment;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a rule, a policy or an offer's own eligibility asks of a customer, as far as that can be told without one.
 *
 * @param covers the offers for which it holds on every channel
 * @param required segments by name, as is {@code excluded}
 */
record Demand(
        Insight.Involved source,
        Predicate<Target> covers,
        Map<String, List<Criterion.Comparison>> comparisons,
        Set<String> required,
        Set<String> excluded,
        Optional<WeeklyHours> hours) {

    static Demand of(OfferPlan plan, Insight.Involved source) {
        return new Demand(
                source,
                target -> target.offerId().equals(plan.id()),
                Contradictions.demandsOf(plan.eligibility()),
                Set.of(),
                Set.of(),
                Optional.of(plan.schedule().hours()));
    }

    static Demand of(Guard<?> guard, Insight.Involved source, Catalog catalog) {
        Set<String> segments = guard.check()
                .references()
                .filter(reference -> reference.type() == Segment.class)
                .map(reference -> catalog.findLive(Segment.class, reference.id())
                        .map(segment -> segment.spec().name())
                        .orElse(reference.id()))
                .collect(Collectors.toSet());
        return new Demand(
                source,
                target -> guard.scopes().stream()
                        .anyMatch(scope -> scope.scope() != Level.SEGMENT && scope.mayCover(target)),
                guard.check().condition().map(Contradictions::demandsOf).orElse(Map.of()),
                guard.spec().ruleType().equals(RuleType.SEGMENT_REQUIRED) ? segments : Set.of(),
                guard.spec().ruleType().equals(PolicyType.SEGMENT_EXCLUSION) ? segments : Set.of(),
                guard.check().openHours());
    }

    /** Why nobody can meet it, if so. */
    Optional<String> impossible(ZoneId zone) {
        return comparisons.values().stream()
                .filter(demands -> Contradictions.excludeEveryone(demands, zone))
                .findFirst()
                .map(Demand::describe);
    }

    /** Why nobody can meet both, if so, although each can be met. */
    Optional<String> against(Demand other, ZoneId zone) {
        Optional<String> segment = Stream.concat(
                        required.stream().filter(other.excluded::contains),
                        excluded.stream().filter(other.required::contains))
                .findFirst();
        return segment.map(
                        name -> "One requires the segment %s, and the other excludes it.".formatted(Text.quote(name)))
                .or(() -> hours.flatMap(own -> other.hours.filter(theirs -> !own.meet(theirs)))
                        .map(apart -> "They have no hour of the week in common."))
                .or(() -> comparisons.entrySet().stream()
                        .filter(field -> other.comparisons.containsKey(field.getKey()))
                        .map(field -> Stream.concat(
                                        field.getValue().stream(),
                                        requireNonNull(other.comparisons.get(field.getKey())).stream())
                                .toList())
                        .filter(demands -> Contradictions.excludeEveryone(demands, zone)
                                && impossible(zone).isEmpty()
                                && other.impossible(zone).isEmpty())
                        .findFirst()
                        .map(Demand::describe));
    }

    private static String describe(List<Criterion.Comparison> demands) {
        return demands.stream()
                .map(Criterion.Comparison::requirement)
                .collect(Collectors.joining(", and ", demands.get(0).field().written() + " must ", "."));
    }
}
