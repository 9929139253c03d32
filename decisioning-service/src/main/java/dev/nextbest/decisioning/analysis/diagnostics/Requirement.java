package dev.nextbest.decisioning.analysis.diagnostics;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.ContradictionFinder;
import dev.nextbest.common.diagnostics.Insight;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.constraint.CompiledRule;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.PolicyType;
import dev.nextbest.decisioning.catalog.constraint.qualification.RuleType;
import dev.nextbest.decisioning.catalog.offering.offer.WeeklyHours;
import dev.nextbest.decisioning.catalog.segment.Segment;
import dev.nextbest.decisioning.core.contacthistory.ScopeType;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.engine.OfferPlan;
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
record Requirement(
        Insight.Involved source,
        Predicate<Target> covers,
        Map<String, List<Comparison>> comparisons,
        Set<String> required,
        Set<String> excluded,
        Optional<WeeklyHours> hours) {

    static Requirement of(OfferPlan plan, Insight.Involved source) {
        return new Requirement(
                source,
                target -> target.offerId().equals(plan.id()),
                ContradictionFinder.requirementsOf(plan.eligibility()),
                Set.of(),
                Set.of(),
                Optional.of(plan.schedule().hours()));
    }

    static Requirement of(CompiledRule<?> rule, Insight.Involved source, Catalog catalog) {
        Set<String> segments = rule.check()
                .references()
                .filter(reference -> reference.type() == Segment.class)
                .map(reference -> catalog.findLive(Segment.class, reference.id())
                        .map(segment -> segment.spec().name())
                        .orElse(reference.id()))
                .collect(Collectors.toSet());
        return new Requirement(
                source,
                target -> rule.scopes().stream()
                        .anyMatch(scope -> scope.scope() != ScopeType.SEGMENT && scope.mayCover(target)),
                rule.check()
                        .condition()
                        .map(ContradictionFinder::requirementsOf)
                        .orElse(Map.of()),
                rule.spec().ruleType().equals(RuleType.SEGMENT_REQUIRED) ? segments : Set.of(),
                rule.spec().ruleType().equals(PolicyType.SEGMENT_EXCLUSION) ? segments : Set.of(),
                rule.check().openHours());
    }

    /** Why nobody can meet it, if so. */
    Optional<String> impossible(ZoneId zone) {
        return comparisons.values().stream()
                .filter(requirements -> ContradictionFinder.excludeEveryone(requirements, zone))
                .findFirst()
                .map(Requirement::describe);
    }

    /** Why nobody can meet both, if so, although each can be met. */
    Optional<String> against(Requirement other, ZoneId zone) {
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
                        .filter(requirements -> ContradictionFinder.excludeEveryone(requirements, zone)
                                && impossible(zone).isEmpty()
                                && other.impossible(zone).isEmpty())
                        .findFirst()
                        .map(Requirement::describe));
    }

    private static String describe(List<Comparison> requirements) {
        return requirements.stream()
                .map(Comparison::requirement)
                .collect(
                        Collectors.joining(", and ", requirements.get(0).field().written() + " must ", "."));
    }
}
