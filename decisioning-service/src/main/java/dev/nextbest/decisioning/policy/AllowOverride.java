package dev.nextbest.decisioning.policy;

import dev.nextbest.common.json.Default;
import dev.nextbest.decisioning.check.Check;
import dev.nextbest.decisioning.check.Reference;
import dev.nextbest.decisioning.check.RuleScope;
import dev.nextbest.decisioning.check.Sensitivity;
import dev.nextbest.decisioning.check.Trial;
import dev.nextbest.decisioning.ledger.Target;
import dev.nextbest.decisioning.offer.Offer;
import dev.nextbest.decisioning.segment.Segment;
import jakarta.validation.constraints.Size;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Blocks nothing. Where it matches, the other policies are skipped; an empty list narrows nothing. */
record AllowOverride(
        @Default("[]") @Size(max = 100) List<@Size(min = 1, max = 255) String> allowSegments,
        @Default("[]") @Size(max = 1000) List<String> allowOfferIds)
        implements Check {
    boolean matches(Trial trial) {
        return (allowSegments.isEmpty() || !Collections.disjoint(trial.segments(), allowSegments))
                && concerns(trial.target());
    }

    @Override
    public boolean concerns(Target target) {
        return allowOfferIds.isEmpty() || allowOfferIds.contains(target.offerId());
    }

    @Override
    public Sensitivity sensitivity(RuleScope scope) {
        return Sensitivity.NONE;
    }

    @Override
    public @Nullable Supplier<String> failure(Trial trial, RuleScope scope) {
        return null;
    }

    @Override
    public Stream<Reference> references() {
        return Stream.concat(
                Reference.to("config.allowSegments", Segment.class, allowSegments.stream()),
                Reference.to("config.allowOfferIds", Offer.class, allowOfferIds.stream()));
    }
}
