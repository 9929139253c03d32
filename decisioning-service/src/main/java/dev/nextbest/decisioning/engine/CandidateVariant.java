package dev.nextbest.decisioning.engine;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.decisioning.catalog.constraint.RuleContext;
import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.core.contacthistory.OfferUsage;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.ml.scoring.ScoringTarget;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One way to make an offer, whoever the customer is: with this creative, in this placement. */
record CandidateVariant(
        OfferPlan plan,
        @Nullable CreativePlan creative,
        ChannelResolver.@Nullable ResolvedPlacement placement,
        Target target) {
    /** Empty when the offer needs a creative and has none that fits and that the request allows. */
    static List<CandidateVariant> allOf(OfferPlan plan, DecisionContext context) {
        List<CandidateVariant> variants = withCreatives(plan, context.flow(), context.channelContext()).stream()
                .filter(variant -> !variant.isExcluded(context))
                .toList();
        return variants.isEmpty() ? withoutCreative(plan, context.flow(), context.channelContext()) : variants;
    }

    static List<CandidateVariant> withCreatives(OfferPlan plan, FlowPlan flow, ChannelContext channelContext) {
        List<CandidateVariant> variants = new ArrayList<>();
        for (CreativePlan creative : plan.creatives()) {
            if (!channelContext.includes(creative.creative())) {
                continue;
            }
            if (channelContext.placements().isEmpty()) {
                variants.add(of(plan, creative, null));
            }
            for (ChannelResolver.ResolvedPlacement placement : channelContext.placements()) {
                if (ChannelContext.fits(
                        creative.creative(), placement, flow.creatives().placementMatchMode())) {
                    variants.add(of(plan, creative, placement));
                }
            }
        }
        return variants;
    }

    /** Empty where a creative is needed. */
    static List<CandidateVariant> withoutCreative(OfferPlan plan, FlowPlan flow, ChannelContext channelContext) {
        return (channelContext.needsCreative() || flow.creatives().requireCreative())
                ? List.of()
                : List.of(new CandidateVariant(plan, null, null, plan.target()));
    }

    boolean isExcluded(DecisionContext context) {
        return creative != null && context.excludedCreatives().contains(creative.id());
    }

    /** Whether its creative was made for its placement, rather than for the whole channel. */
    boolean tailored() {
        return placement != null
                && creative != null
                && placement.id().equals(creative.creative().placementId());
    }

    ScoringTarget scoringTarget() {
        return plan.scoringTarget(target);
    }

    Facts facts(DecisionContext context) {
        return context.facts().about(plan.fields(), context.metrics().about(target));
    }

    RuleContext ruleContext(DecisionContext context, double propensity, List<Target> pending) {
        return new RuleContext(
                target,
                facts(context),
                context.segments(),
                propensity,
                context.contactHistory(),
                plan.offer().budget(),
                context.usage().getOrDefault(plan.id(), OfferUsage.NONE),
                pending,
                context.now());
    }

    private static CandidateVariant of(
            OfferPlan plan, CreativePlan creative, ChannelResolver.@Nullable ResolvedPlacement placement) {
        String placementId = placement == null ? creative.creative().placementId() : placement.id();
        return new CandidateVariant(
                plan,
                creative,
                placement,
                plan.target().shownAs(creative.id(), creative.creative().channelId(), placementId));
    }
}
