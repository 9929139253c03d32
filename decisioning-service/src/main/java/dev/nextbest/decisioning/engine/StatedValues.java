package dev.nextbest.decisioning.engine;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.ml.value.OfferValues;
import dev.nextbest.decisioning.ml.value.ValueEstimate;
import java.util.List;
import java.util.function.BiFunction;

/** What a conversion of each of some offers is worth, from what the offer states and what has been reported. Thread-safe. */
public final class StatedValues {
    private final List<OfferPlan> offers;
    private final ValueEstimate[] fixed;
    private final Cache<OfferValues, ValueEstimate[]> learned =
            Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

    StatedValues(List<OfferPlan> offers) {
        this.offers = offers;
        this.fixed = estimates((offerId, stated) -> ValueEstimate.fixed(stated));
    }

    /** @param estimator from {@link OfferValues#estimator} */
    public static ValueEstimate estimate(OfferPlan plan, BiFunction<String, Double, ValueEstimate> estimator) {
        Offer offer = plan.offer();
        double revenue = offer.revenueValue() == null ? 0 : offer.revenueValue().doubleValue();
        ValueEstimate value = offer.learnValue() ? estimator.apply(plan.id(), revenue) : ValueEstimate.fixed(revenue);
        if (offer.margin() == null) {
            return value;
        }
        double margin = offer.margin().doubleValue();
        return revenue > 0 ? value.times(margin / revenue) : new ValueEstimate(margin, 0, value.conversionShare(), 0);
    }

    /** By offer. */
    ValueEstimate[] given(OfferValues reported, boolean learn) {
        return learn ? learned.get(reported, unused -> estimates(reported.estimator())) : fixed;
    }

    private ValueEstimate[] estimates(BiFunction<String, Double, ValueEstimate> estimator) {
        return offers.stream().map(plan -> estimate(plan, estimator)).toArray(ValueEstimate[]::new);
    }
}
