package dev.nextbest.decisioning.catalog.constraint.contactpolicy;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.decisioning.catalog.constraint.CompiledRule;
import dev.nextbest.decisioning.catalog.constraint.RuleScope;
import dev.nextbest.decisioning.core.contacthistory.ScopeType;
import java.time.ZonedDateTime;
import java.util.stream.Stream;

/** Compares caps without any customer. */
public final class RedundantCaps {

    private RedundantCaps() {}

    public static boolean allowsNothing(CompiledRule<ContactPolicy> policy) {
        return policy.check() instanceof FrequencyCap cap
                && cap.limits().stream().anyMatch(limit -> limit.max() == 0);
    }

    /** Whether the second can never block what the first lets through. */
    public static boolean makesIdle(CompiledRule<ContactPolicy> strict, CompiledRule<ContactPolicy> loose) {
        return strict.check() instanceof FrequencyCap first
                && loose.check() instanceof FrequencyCap second
                && (countsEverything(strict, first)
                        || (strict.scopes().equals(loose.scopes()) && first.countedBy() == second.countedBy()))
                && (first.channelId() == null || first.channelId().equals(second.channelId()))
                && first.outcomeType().equals(second.outcomeType())
                && strict.spec().yieldsToOverride() == loose.spec().yieldsToOverride()
                && strict.spec().yieldsToMandatoryOffer() == loose.spec().yieldsToMandatoryOffer()
                && second.limits().stream()
                        .allMatch(limit -> first.limits().stream()
                                .anyMatch(other -> other.max() <= limit.max() && contains(other, limit)));
    }

    private static boolean countsEverything(CompiledRule<ContactPolicy> policy, FrequencyCap cap) {
        return policy.scopes().contains(new RuleScope(ScopeType.GLOBAL, null))
                && requireNonNullElse(cap.countedBy(), ScopeType.GLOBAL) == ScopeType.GLOBAL;
    }

    /** Tried at the start and the end of a week and of a month, where one period reaches furthest beyond another. */
    private static boolean contains(FrequencyCap.Limit outer, FrequencyCap.Limit inner) {
        return Stream.of("2026-07-01T00:00:01Z", "2026-07-06T00:00:01Z", "2026-07-05T23:59:59Z", "2026-07-31T23:59:59Z")
                .map(ZonedDateTime::parse)
                .allMatch(now -> !outer.window()
                        .apply(now)
                        .start()
                        .isAfter(inner.window().apply(now).start()));
    }
}
