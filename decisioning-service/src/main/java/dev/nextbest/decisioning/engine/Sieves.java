package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.check.Check;
import dev.nextbest.decisioning.check.Guard;
import dev.nextbest.decisioning.check.Level;
import dev.nextbest.decisioning.check.RuleScope;
import dev.nextbest.decisioning.check.Sensitivity;
import dev.nextbest.decisioning.check.Trial;
import dev.nextbest.decisioning.condition.Condition;
import dev.nextbest.decisioning.condition.Criterion;
import dev.nextbest.decisioning.condition.FieldPath;
import dev.nextbest.decisioning.flow.FlowPlan;
import dev.nextbest.decisioning.metric.Metrics;
import dev.nextbest.decisioning.policy.ContactPolicy;
import dev.nextbest.decisioning.policy.Policies;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The checks of {@link Gates}, each bound to the slots of a lineup that it covers. */
final class Sieves {
    /** One scope of a policy, and what can lift it. */
    record OfPolicy(Sieve sieve, boolean yieldsToOverride, boolean yieldsToMandatoryOffer, boolean countsTheReply) {}

    /** The scopes of one match rule. */
    record OfMatch(List<Sieve> scopes, double multiplier) {}

    /** Those that a mandatory offer skips. */
    final List<Sieve> qualification = new ArrayList<>();

    /** Filters, targeting and budgets, which hold for all offers. */
    final List<Sieve> firm = new ArrayList<>();

    /** A slot that "fails" one of these is overridden. */
    final List<Sieve> overrides = new ArrayList<>();

    final List<OfPolicy> policies = new ArrayList<>();
    final List<OfMatch> matches;
    private final Slot[] slots;
    private final Metrics metrics;

    Sieves(Slot[] slots, FlowPlan flow, Venue venue, Metrics metrics) {
        this.slots = slots;
        this.metrics = metrics;
        Map<Condition, List<Integer>> byEligibility = IntStream.range(0, slots.length)
                .boxed()
                .collect(
                        Collectors.groupingBy(slot -> slots[slot].plan().offer().eligibility()));
        byEligibility
                .values()
                .forEach(alike -> add(
                        qualification,
                        slots[alike.get(0)].plan().eligibility(),
                        alike.stream().mapToInt(Integer::intValue).toArray()));
        flow.rules().forEach(rule -> qualification.addAll(of(rule)));
        flow.filters().forEach(filter -> add(firm, filter, where(slot -> true)));
        venue.spots().forEach(spot -> add(firm, spot.targeting(), where(slot -> spot.equals(slot.spot()))));
        firm.add(new Sieve(
                slots,
                where(slot -> slot.plan().offer().budget().limits()),
                trial -> trial.budget().exhaustion(trial.usage()) == null,
                Sensitivity.ANYTHING,
                List.of(),
                metrics));
        flow.policies().all().forEach(this::addPolicy);
        matches = flow.matchRules().stream()
                .map(rule -> new OfMatch(of(rule.guard()), rule.multiplier()))
                .toList();
    }

    private void addPolicy(Guard<ContactPolicy> policy) {
        Check check = policy.check();
        if (Policies.isOverride(policy)) {
            overrides.addAll(of(policy, (trial, scope) -> !Policies.overrides(policy, trial)));
        } else {
            of(policy)
                    .forEach(sieve -> policies.add(new OfPolicy(
                            sieve,
                            policy.spec().yieldsToOverride(),
                            policy.spec().yieldsToMandatoryOffer(),
                            check.countsTheReply())));
        }
    }

    private List<Sieve> of(Guard<?> guard) {
        return of(guard, (trial, scope) -> guard.check().failure(trial, scope) == null);
    }

    private List<Sieve> of(Guard<?> guard, BiPredicate<Trial, RuleScope> passes) {
        Check check = guard.check();
        return guard.scopes().stream()
                .map(scope -> new Sieve(
                        slots,
                        where(slot -> scope.mayCover(slot.target()) && check.concerns(slot.target())),
                        trial -> !scope.covers(trial) || passes.test(trial, scope),
                        sensitivity(check, scope),
                        check.fieldsRead().toList(),
                        metrics))
                .filter(Sieve::coversAny)
                .toList();
    }

    /** Within a segment's scope, even a check on the offer's own fields differs between customers. */
    private static Sensitivity sensitivity(Check check, RuleScope scope) {
        boolean readsOffer = check.fieldsRead().anyMatch(field -> field.source() == FieldPath.Source.OFFER);
        return readsOffer && scope.scope() == Level.SEGMENT ? Sensitivity.ANYTHING : check.sensitivity(scope);
    }

    private void add(List<Sieve> sieves, Criterion criterion, int[] covered) {
        if (covered.length > 0) {
            sieves.add(new Sieve(
                    slots,
                    covered,
                    trial -> criterion.holds(trial.facts()),
                    Sensitivity.FIELDS,
                    criterion.fields().toList(),
                    metrics));
        }
    }

    private int[] where(Predicate<Slot> wanted) {
        return IntStream.range(0, slots.length)
                .filter(slot -> wanted.test(slots[slot]))
                .toArray();
    }
}
