package dev.nextbest.decisioning.engine;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.core.contacthistory.Consent;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.core.contacthistory.OfferUsage;
import java.time.ZonedDateTime;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that a decision depends on besides the {@link CatalogSnapshot}. The same two always give the same decision.
 *
 * @param usage by offer
 */
public record DecisionContext(
        FlowPlan flow,
        ChannelContext channelContext,
        ScoringStrategy strategy,
        Facts facts,
        Set<String> segments,
        ContactHistory contactHistory,
        MetricSet.MetricValues metrics,
        Consent consent,
        Map<String, OfferUsage> usage,
        Set<String> excludedOffers,
        Set<String> excludedCreatives,
        int limit,
        ZonedDateTime now,
        long seed) {
    boolean excludes(OfferPlan plan) {
        return excludedOffers.contains(plan.id())
                || excludedOffers.contains(plan.offer().name());
    }

    boolean hasConsentFor(@Nullable CreativePlan creative) {
        return creative == null
                ? !consent.forbids(null, null)
                : !consent.forbids(creative.creative().channelId(), creative.channelType());
    }
}
