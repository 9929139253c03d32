package dev.nextbest.decisioning.catalog.constraint.contactpolicy;

import dev.nextbest.decisioning.catalog.constraint.CompiledRule;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.core.contacthistory.ScopeType;
import java.time.ZonedDateTime;
import java.util.Optional;

/** How much of a cap a customer has used. Of a cap with several periods, the shortest calendar one. */
public record CapUse(long used, int max) {

    /** Empty for a policy that is no cap. */
    public static Optional<CapUse> of(
            CompiledRule<ContactPolicy> policy, ContactHistory contactHistory, ZonedDateTime now) {
        if (!(policy.check() instanceof FrequencyCap cap)) {
            return Optional.empty();
        }
        FrequencyCap.Limit limit = cap.limits().get(0);
        long used = contactHistory.count(
                limit.window().apply(now),
                aggregate -> aggregate.isOf(cap.outcomeType())
                        && cap.concerns(aggregate.target())
                        && (cap.countedBy() == ScopeType.GLOBAL
                                || policy.scopes().stream().anyMatch(scope -> scope.mayCover(aggregate.target()))));
        return Optional.of(new CapUse(used, limit.max()));
    }

    public static boolean isCap(ContactPolicy policy) {
        return policy.check() instanceof FrequencyCap;
    }
}
