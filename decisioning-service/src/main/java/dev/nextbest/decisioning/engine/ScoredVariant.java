package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.catalog.constraint.RuleContext;
import dev.nextbest.decisioning.core.contacthistory.Target;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One way to make an offer to one customer. Rules and policies judge each by itself, so an offer that is capped on one
 * channel can still go out on another.
 */
public record ScoredVariant(
        @Nullable CreativePlan creative,
        ChannelResolver.@Nullable ResolvedPlacement placement,
        RuleContext ruleContext) {
    static List<ScoredVariant> allOf(OfferPlan plan, DecisionContext context) {
        return CandidateVariant.allOf(plan, context).stream()
                .map(variant -> of(
                        variant,
                        context,
                        context.strategy()
                                .scorer()
                                .predict(variant.scoringTarget(), variant.facts(context))
                                .propensity()))
                .toList();
    }

    static ScoredVariant of(CandidateVariant variant, DecisionContext context, double propensity) {
        return new ScoredVariant(
                variant.creative(), variant.placement(), variant.ruleContext(context, propensity, List.of()));
    }

    public Target target() {
        return ruleContext.target();
    }
}
