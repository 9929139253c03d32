package dev.nextbest.decisioning.engine;

import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.decisioning.catalog.constraint.Check;
import dev.nextbest.decisioning.catalog.constraint.CheckDependency;
import dev.nextbest.decisioning.catalog.constraint.CompiledRule;
import dev.nextbest.decisioning.catalog.constraint.RuleContext;
import dev.nextbest.decisioning.catalog.constraint.RuleScope;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.ContactPolicy;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.ContactPolicySet;
import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.core.contacthistory.ScopeType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The checks of {@link ExplainingFilter}, each bound to the variants of a candidate index that it covers. */
final class FilterChain {
    /** One scope of a policy, and what can lift it. */
    record OfPolicy(
            BatchFilter filter, boolean yieldsToOverride, boolean yieldsToMandatoryOffer, boolean countsTheReply) {}

    /** The scopes of one match rule. */
    record OfMatch(List<BatchFilter> scopes, double multiplier) {}

    /** Those that a mandatory offer skips. */
    final List<BatchFilter> qualification = new ArrayList<>();

    /** Filters, targeting and budgets, which hold for all offers. */
    final List<BatchFilter> firm = new ArrayList<>();

    /** A variant that "fails" one of these is overridden. */
    final List<BatchFilter> overrides = new ArrayList<>();

    final List<OfPolicy> policies = new ArrayList<>();
    final List<OfMatch> matches;
    private final CandidateVariant[] variants;
    private final MetricSet metrics;

    FilterChain(CandidateVariant[] variants, FlowPlan flow, ChannelContext channelContext, MetricSet metrics) {
        this.variants = variants;
        this.metrics = metrics;
        Map<Condition, List<Integer>> byEligibility = IntStream.range(0, variants.length)
                .boxed()
                .collect(Collectors.groupingBy(
                        variant -> variants[variant].plan().offer().eligibility()));
        byEligibility
                .values()
                .forEach(alike -> add(
                        qualification,
                        variants[alike.get(0)].plan().eligibility(),
                        alike.stream().mapToInt(Integer::intValue).toArray()));
        flow.rules().forEach(rule -> qualification.addAll(of(rule)));
        flow.filters().forEach(filter -> add(firm, filter, where(variant -> true)));
        channelContext
                .placements()
                .forEach(placement ->
                        add(firm, placement.targeting(), where(variant -> placement.equals(variant.placement()))));
        firm.add(new BatchFilter(
                variants,
                where(variant -> variant.plan().offer().budget().limits()),
                ruleContext -> ruleContext.budget().exhaustion(ruleContext.usage()) == null,
                CheckDependency.ANYTHING,
                List.of(),
                metrics));
        flow.policies().all().forEach(this::addPolicy);
        matches = flow.matchRules().stream()
                .map(rule -> new OfMatch(of(rule.rule()), rule.multiplier()))
                .toList();
    }

    private void addPolicy(CompiledRule<ContactPolicy> policy) {
        Check check = policy.check();
        if (ContactPolicySet.isOverride(policy)) {
            overrides.addAll(of(policy, (ruleContext, scope) -> !ContactPolicySet.overrides(policy, ruleContext)));
        } else {
            of(policy)
                    .forEach(filter -> policies.add(new OfPolicy(
                            filter,
                            policy.spec().yieldsToOverride(),
                            policy.spec().yieldsToMandatoryOffer(),
                            check.countsTheReply())));
        }
    }

    private List<BatchFilter> of(CompiledRule<?> rule) {
        return of(rule, (ruleContext, scope) -> rule.check().failure(ruleContext, scope) == null);
    }

    private List<BatchFilter> of(CompiledRule<?> rule, BiPredicate<RuleContext, RuleScope> passes) {
        Check check = rule.check();
        return rule.scopes().stream()
                .map(scope -> new BatchFilter(
                        variants,
                        where(variant -> scope.mayCover(variant.target()) && check.concerns(variant.target())),
                        ruleContext -> !scope.covers(ruleContext) || passes.test(ruleContext, scope),
                        dependency(check, scope),
                        check.fieldsRead().toList(),
                        metrics))
                .filter(BatchFilter::coversAny)
                .toList();
    }

    /** Within a segment's scope, even a check on the offer's own fields differs between customers. */
    private static CheckDependency dependency(Check check, RuleScope scope) {
        boolean readsOffer = check.fieldsRead().anyMatch(field -> field.source() == FieldPath.Source.OFFER);
        return readsOffer && scope.scope() == ScopeType.SEGMENT ? CheckDependency.ANYTHING : check.dependency(scope);
    }

    private void add(List<BatchFilter> filterChain, Criterion criterion, int[] covered) {
        if (covered.length > 0) {
            filterChain.add(new BatchFilter(
                    variants,
                    covered,
                    ruleContext -> criterion.holds(ruleContext.facts()),
                    CheckDependency.of(criterion),
                    criterion.fields().toList(),
                    metrics));
        }
    }

    private int[] where(Predicate<CandidateVariant> wanted) {
        return IntStream.range(0, variants.length)
                .filter(variant -> wanted.test(variants[variant]))
                .toArray();
    }
}
