package dev.nextbest.decisioning.catalog.constraint;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.decisioning.catalog.offering.offer.Budget;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.core.contacthistory.OfferUsage;
import dev.nextbest.decisioning.core.contacthistory.Target;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Set;

/**
 * One way of making one offer to one customer, as a {@link Check} sees it.
 *
 * @param segments ids, names and the request's labels
 * @param pending the offers already chosen for the same reply
 */
public record RuleContext(
        Target target,
        Facts facts,
        Set<String> segments,
        double propensity,
        ContactHistory contactHistory,
        Budget budget,
        OfferUsage usage,
        List<Target> pending,
        ZonedDateTime now) {

    public RuleContext after(List<Target> chosen) {
        return new RuleContext(target, facts, segments, propensity, contactHistory, budget, usage, chosen, now);
    }
}
