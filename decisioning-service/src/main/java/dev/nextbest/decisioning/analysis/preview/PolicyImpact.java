package dev.nextbest.decisioning.analysis.preview;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.text.NumberFormats;
import dev.nextbest.decisioning.analysis.sampling.IdSample;
import dev.nextbest.decisioning.catalog.constraint.CompiledRule;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.CapUse;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.ContactPolicy;
import dev.nextbest.decisioning.serving.recommend.DecisionResult;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a new contact policy would do now.
 *
 * @param customersAffected those who would lose an offer that they qualify for
 * @param offersSuppressed by the offer's name, how many would lose it
 * @param avgOffersBeforePolicy the interactions of a customer that the cap counts; null unless it is a cap
 * @param avgOffersAfterPolicy the same, had the cap held
 * @param exact whether the sample is the whole population
 */
record PolicyImpact(
        int totalCustomersAnalyzed,
        int customersAffected,
        double affectedPercent,
        Map<String, Long> offersSuppressed,
        @Nullable Double avgOffersBeforePolicy,
        @Nullable Double avgOffersAfterPolicy,
        double avgEligibleOffersBefore,
        double avgEligibleOffersAfter,
        List<AffectedSegment> topAffectedSegments,
        List<String> affectedCustomerIds,
        long population,
        boolean exact,
        List<String> warnings) {

    private static final int TOP_SEGMENTS = 10;

    record AffectedSegment(String segment, long affected, long total) {}

    /** The policy's effect on one customer. */
    record Effect(
            String customerId,
            List<Ref> segments,
            int eligibleBefore,
            int eligibleAfter,
            List<String> lost,
            @Nullable CapUse cap) {

        static Effect of(DecisionResult before, DecisionResult after, CompiledRule<ContactPolicy> policy) {
            BitSet gone = before.decision().qualifiedOffers();
            gone.andNot(after.decision().qualifiedOffers());
            return new Effect(
                    before.request().customerKey(),
                    before.snapshot().segments().named(before.context().segments()),
                    before.decision().qualified(),
                    after.decision().qualified(),
                    before.snapshot().offers().stream()
                            .filter(plan -> gone.get(plan.ordinal()))
                            .map(plan -> plan.offer().name())
                            .toList(),
                    CapUse.of(
                                    policy,
                                    after.context().contactHistory(),
                                    after.context().now())
                            .orElse(null));
        }
    }

    static PolicyImpact of(List<Effect> effects, IdSample sample, boolean isCap, List<String> warnings) {
        List<String> affected = effects.stream()
                .filter(effect -> !effect.lost().isEmpty())
                .map(Effect::customerId)
                .sorted()
                .toList();
        SegmentCounts segments = new SegmentCounts();
        effects.forEach(effect -> segments.add(effect.segments(), !effect.lost().isEmpty()));
        return new PolicyImpact(
                effects.size(),
                affected.size(),
                NumberFormats.percent(affected.size(), effects.size()),
                effects.stream()
                        .flatMap(effect -> effect.lost().stream())
                        .collect(Collectors.groupingBy(name -> name, TreeMap::new, Collectors.counting())),
                isCap ? mean(effects, effect -> requireNonNull(effect.cap()).used()) : null,
                isCap
                        ? mean(
                                effects,
                                effect -> Math.min(
                                        requireNonNull(effect.cap()).used(),
                                        effect.cap().max()))
                        : null,
                mean(effects, Effect::eligibleBefore),
                mean(effects, Effect::eligibleAfter),
                segments.mostHitFirst()
                        .limit(TOP_SEGMENTS)
                        .map(count -> new AffectedSegment(count.segment().name(), count.hit(), count.total()))
                        .toList(),
                affected,
                sample.population(),
                sample.exact(),
                Stream.concat(warnings.stream(), caveat(effects).stream()).toList());
    }

    private static Optional<String> caveat(List<Effect> effects) {
        if (effects.isEmpty()) {
            return Optional.of("There is no customer to try it on yet.");
        }
        return effects.stream().allMatch(effect -> effect.eligibleBefore() == 0)
                ? Optional.of(
                        "No sampled customer qualifies for an offer even without this policy, so it has nothing to hold back.")
                : Optional.empty();
    }

    private static double mean(List<Effect> effects, ToLongFunction<Effect> value) {
        return NumberFormats.rounded(effects.stream().mapToLong(value).average().orElse(0), 2);
    }
}
