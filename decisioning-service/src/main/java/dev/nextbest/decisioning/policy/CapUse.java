package dev.nextbest.decisioning.policy;

import dev.nextbest.decisioning.check.Guard;
import dev.nextbest.decisioning.check.Level;
import dev.nextbest.decisioning.ledger.Ledger;
import java.time.ZonedDateTime;
import java.util.Optional;

/** How much of a cap a customer has used. Of a cap with several periods, the shortest calendar one. */
public record CapUse(long used, int max) {

    /** Empty for a policy that is no cap. */
    public static Optional<CapUse> of(Guard<ContactPolicy> policy, Ledger ledger, ZonedDateTime now) {
        if (!(policy.check() instanceof Cap cap)) {
            return Optional.empty();
        }
        Cap.Limit limit = cap.limits().get(0);
        long used = ledger.count(
                limit.window().apply(now),
                tally -> tally.isOf(cap.outcomeType())
                        && (cap.countedBy() == Level.GLOBAL
                                || policy.scopes().stream().anyMatch(scope -> scope.mayCover(tally.target()))));
        return Optional.of(new CapUse(used, limit.max()));
    }

    public static boolean isCap(ContactPolicy policy) {
        return policy.check() instanceof Cap;
    }
}
