package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.flow.FlowPlan;
import dev.nextbest.decisioning.ledger.Consent;
import dev.nextbest.decisioning.ledger.Ledger;
import dev.nextbest.decisioning.ledger.Usage;
import dev.nextbest.decisioning.metric.Metrics;
import java.time.ZonedDateTime;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that a decision depends on besides the {@link Snapshot}. The same two always give the same decision.
 *
 * @param usage by offer
 */
public record Situation(
        FlowPlan flow,
        Venue venue,
        Treatment treatment,
        Facts facts,
        Set<String> segments,
        Ledger ledger,
        Metrics.Readings metrics,
        Consent consent,
        Map<String, Usage> usage,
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
