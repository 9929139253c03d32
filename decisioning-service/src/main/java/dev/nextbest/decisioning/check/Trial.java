package dev.nextbest.decisioning.check;

import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.ledger.Ledger;
import dev.nextbest.decisioning.ledger.Target;
import dev.nextbest.decisioning.ledger.Usage;
import dev.nextbest.decisioning.offer.Budget;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Set;

/**
 * One way of making one offer to one customer, as a {@link Check} sees it.
 *
 * @param segments ids, names and the request's labels
 * @param pending the offers already chosen for the same reply
 */
public record Trial(
        Target target,
        Facts facts,
        Set<String> segments,
        double propensity,
        Ledger ledger,
        Budget budget,
        Usage usage,
        List<Target> pending,
        ZonedDateTime now) {

    public Trial after(List<Target> chosen) {
        return new Trial(target, facts, segments, propensity, ledger, budget, usage, chosen, now);
    }
}
