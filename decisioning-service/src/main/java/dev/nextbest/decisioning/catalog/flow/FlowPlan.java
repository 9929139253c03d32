package dev.nextbest.decisioning.catalog.flow;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.decisioning.catalog.constraint.CompiledRule;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.ContactPolicySet;
import dev.nextbest.decisioning.catalog.constraint.qualification.QualificationRule;
import dev.nextbest.decisioning.catalog.constraint.qualification.RuleType;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.core.formula.Formula;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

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
        NodeConfigs.MatchCreatives creatives,
        NodeConfigs.Enrich enrich,
        List<CompiledRule<QualificationRule>> rules,
        List<MatchRule> matchRules,
        ContactPolicySet policies,
        List<Criterion> filters,
        NodeConfigs.Score score,
        @Nullable UpliftPlan uplift,
        NodeConfigs.Rank rank,
        NodeConfigs.Group group,
        Map<String, Formula> formulas) {

    /** A rule whose failure multiplies the score. */
    public record MatchRule(CompiledRule<QualificationRule> rule, double multiplier) {}

    static FlowPlan of(
            DecisionFlow flow,
            FlowVersion published,
            List<CompiledRule<QualificationRule>> activeRules,
            ContactPolicySet activePolicies,
            Catalog catalog) {
        FlowConfig config = published.config();
        NodeConfigs.Qualify qualify = config.oneOrDefault(NodeConfigs.Qualify.class);
        NodeConfigs.ApplyPolicies apply = config.oneOrDefault(NodeConfigs.ApplyPolicies.class);
        NodeConfigs.Enrich enrich = config.oneOrDefault(NodeConfigs.Enrich.class);
        Map<Boolean, List<CompiledRule<QualificationRule>>> byMatch =
                qualify.mode().of(activeRules, qualify.qualificationRuleIds()).stream()
                        .sorted(Comparator.comparing(rule -> rule.spec().stage()))
                        .collect(Collectors.partitioningBy(
                                rule -> rule.spec().stage() == QualificationRule.RuleStage.MATCH));
        Map<String, Formula> formulas = new LinkedHashMap<>();
        config.all(NodeConfigs.Compute.class)
                .forEach(node -> node.extras().forEach(extra -> formulas.put(extra.name(), extra.compile())));
        return new FlowPlan(
                flow.key(),
                published.number(),
                inventory(
                        config.oneOrDefault(NodeConfigs.Inventory.class),
                        Set.copyOf(published.activeOfferIds()),
                        flow.autoAssembly()),
                config.all(NodeConfigs.MatchCreatives.class).stream()
                        .findFirst()
                        .orElse(new NodeConfigs.MatchCreatives(false, NodeConfigs.PlacementMatch.ANY)),
                new NodeConfigs.Enrich(
                        enrich.lookupKey(),
                        enrich.schemaIds().stream()
                                .filter(id ->
                                        catalog.findLive(DataSchema.class, id).isPresent())
                                .toList()),
                requireNonNull(byMatch.get(false)),
                requireNonNull(byMatch.get(true)).stream()
                        .map(rule -> new MatchRule(rule, rule.spec().multiplier()))
                        .toList(),
                new ContactPolicySet(apply.mode().of(activePolicies.all(), apply.contactPolicyIds())),
                config.filters(),
                config.oneOrDefault(NodeConfigs.Score.class),
                UpliftPlan.of(published).orElse(null),
                config.oneOrDefault(NodeConfigs.Rank.class),
                config.oneOrDefault(NodeConfigs.Group.class),
                formulas);
    }

    /** False if no model's score could change its decisions. */
    public boolean readsPropensity() {
        return score.method() != NodeConfigs.ScoreMethod.PRIORITY_WEIGHTED
                || Stream.concat(rules.stream(), matchRules.stream().map(MatchRule::rule))
                        .anyMatch(rule -> rule.spec().ruleType() == RuleType.PROPENSITY_THRESHOLD);
    }

    public FlowPlan scoredBy(NodeConfigs.Weights weights) {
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
                null,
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
                new ContactPolicySet(List.of()),
                List.of(),
                score,
                uplift,
                rank,
                group,
                formulas);
    }

    private static Predicate<Target> inventory(
            NodeConfigs.Inventory node, Set<String> activeAtPublishing, boolean autoAssembly) {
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
