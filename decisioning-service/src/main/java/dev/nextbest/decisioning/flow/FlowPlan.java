package dev.nextbest.decisioning.flow;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.decisioning.check.Guard;
import dev.nextbest.decisioning.condition.Criterion;
import dev.nextbest.decisioning.customer.DataSchema;
import dev.nextbest.decisioning.formula.Formula;
import dev.nextbest.decisioning.ledger.Target;
import dev.nextbest.decisioning.policy.Policies;
import dev.nextbest.decisioning.rule.QualificationRule;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * A published flow, compiled.
 *
 * @param version 0 for the built-in flow
 * @param inventory which offers it considers
 * @param rules those that drop an offer, eligibility before fit
 */
public record FlowPlan(
        String key,
        int version,
        Predicate<Target> inventory,
        Nodes.MatchCreatives creatives,
        Nodes.Enrich enrich,
        List<Guard<QualificationRule>> rules,
        List<MatchRule> matchRules,
        Policies policies,
        List<Criterion> filters,
        Nodes.Score score,
        Nodes.Rank rank,
        Nodes.Group group,
        Map<String, Formula> formulas) {

    /** A rule whose failure multiplies the score. */
    public record MatchRule(Guard<QualificationRule> guard, double multiplier) {}

    static FlowPlan of(
            DecisionFlow flow,
            FlowVersion published,
            List<Guard<QualificationRule>> activeRules,
            Policies activePolicies,
            Catalog catalog) {
        FlowConfig config = published.config();
        Nodes.Qualify qualify = config.oneOrDefault(Nodes.Qualify.class);
        Nodes.ApplyPolicies apply = config.oneOrDefault(Nodes.ApplyPolicies.class);
        Nodes.Enrich enrich = config.oneOrDefault(Nodes.Enrich.class);
        Map<Boolean, List<Guard<QualificationRule>>> byMatch =
                qualify.mode().of(activeRules, qualify.qualificationRuleIds()).stream()
                        .sorted(Comparator.comparing(rule -> rule.spec().stage()))
                        .collect(Collectors.partitioningBy(
                                rule -> rule.spec().stage() == QualificationRule.RuleStage.MATCH));
        Map<String, Formula> formulas = new LinkedHashMap<>();
        config.all(Nodes.Compute.class)
                .forEach(node -> node.extras().forEach(extra -> formulas.put(extra.name(), extra.compile())));
        return new FlowPlan(
                flow.key(),
                published.number(),
                inventory(
                        config.oneOrDefault(Nodes.Inventory.class),
                        Set.copyOf(published.activeOfferIds()),
                        flow.autoAssembly()),
                config.all(Nodes.MatchCreatives.class).stream()
                        .findFirst()
                        .orElse(new Nodes.MatchCreatives(false, Nodes.PlacementMatch.ANY)),
                new Nodes.Enrich(
                        enrich.lookupKey(),
                        enrich.schemaIds().stream()
                                .filter(id ->
                                        catalog.findLive(DataSchema.class, id).isPresent())
                                .toList()),
                requireNonNull(byMatch.get(false)),
                requireNonNull(byMatch.get(true)).stream()
                        .map(rule -> new MatchRule(rule, rule.spec().multiplier()))
                        .toList(),
                new Policies(apply.mode().of(activePolicies.all(), apply.contactPolicyIds())),
                config.filters(),
                config.oneOrDefault(Nodes.Score.class),
                config.oneOrDefault(Nodes.Rank.class),
                config.oneOrDefault(Nodes.Group.class),
                formulas);
    }

    public FlowPlan scoredBy(Nodes.Weights weights) {
        return new FlowPlan(
                key,
                version,
                inventory,
                creatives,
                enrich,
                rules,
                matchRules,
                policies,
                filters,
                score.weighted(weights),
                rank,
                group,
                formulas);
    }

    /** For offers that are known to have passed its checks. */
    public FlowPlan onlyRanking() {
        return new FlowPlan(
                key,
                version,
                offer -> true,
                creatives,
                enrich,
                List.of(),
                matchRules,
                new Policies(List.of()),
                List.of(),
                score,
                rank,
                group,
                formulas);
    }

    private static Predicate<Target> inventory(
            Nodes.Inventory node, Set<String> activeAtPublishing, boolean autoAssembly) {
        Set<String> picked = Set.copyOf(node.offerIds());
        Set<String> groups = new HashSet<>(node.categoryIds());
        groups.addAll(node.subCategoryIds());
        return offer -> {
            boolean inScope = !node.listsAnything()
                    || groups.contains(offer.categoryId())
                    || groups.contains(offer.subCategoryId());
            if (picked.contains(offer.offerId())) {
                return true;
            }
            return activeAtPublishing.contains(offer.offerId())
                    ? inScope
                    : autoAssembly && (inScope || groups.isEmpty());
        };
    }
}
