package dev.nextbest.decisioning.analysis.replay;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;

/** What a success with an offer is taken to be worth. */
enum OfferValue {
    @JsonProperty("revenueValue")
    REVENUE_VALUE,
    @JsonProperty("margin")
    MARGIN,
    @JsonProperty("businessValue")
    BUSINESS_VALUE,
    /** As a flow that ranks by money sees it: learned values, less costs. It is no field of an offer. */
    @JsonProperty("valuation")
    VALUATION;

    static OfferValue usualIn(List<CatalogSnapshot> snapshots) {
        return Stream.of(values())
                .filter(value -> snapshots.stream()
                        .flatMap(snapshot -> snapshot.offers().stream())
                        .anyMatch(plan -> plan.stopped() == null && value.of(plan.offer()) != 0))
                .findFirst()
                .orElse(BUSINESS_VALUE);
    }

    double of(Offer offer) {
        BigDecimal amount = switch (this) {
            case REVENUE_VALUE -> offer.revenueValue();
            case MARGIN -> offer.margin();
            case BUSINESS_VALUE -> offer.businessValue();
            case VALUATION -> null;
        };
        return amount == null ? 0 : amount.doubleValue();
    }
}
