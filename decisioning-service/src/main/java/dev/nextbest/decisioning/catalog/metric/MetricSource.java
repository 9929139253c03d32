package dev.nextbest.decisioning.catalog.metric;

import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import java.math.BigDecimal;
import java.util.Set;

/** A metric's {@code sourceField}: which of an aggregate's outcomes it takes. */
record MetricSource(String field) {
    private static final Set<String> COUNTERS = Set.of("impressions", "positive", "negative", "neutral", "converts");

    /** A counter has no values of its own: its sum is its count. */
    boolean isCounter() {
        return COUNTERS.contains(field);
    }

    long countIn(InteractionAggregate aggregate) {
        long valued = aggregate.values() == null ? 0 : aggregate.values().count();
        return switch (field) {
            case "impressions" -> aggregate.contact() ? aggregate.count() : 0;
            case "positive", "negative", "neutral" -> aggregate.classification().equals(field) ? aggregate.count() : 0;
            case "converts", "revenue" -> conversions(aggregate, valued);
            case "totalValue" -> aggregate.reverses() ? 0 : valued;
            default -> aggregate.isOf(field) ? aggregate.count() : 0;
        };
    }

    /** What these outcomes take back from its sum although it does not count them: zero or less. */
    BigDecimal reversedIn(InteractionAggregate aggregate) {
        boolean concerns = switch (field) {
            case "revenue" -> countIn(aggregate) == 0;
            case "totalValue" -> aggregate.reverses();
            default -> aggregate.type().equals(InteractionAggregate.reversalOf(field));
        };
        return concerns && aggregate.values() != null ? aggregate.values().sum().min(BigDecimal.ZERO) : BigDecimal.ZERO;
    }

    private static long conversions(InteractionAggregate aggregate, long valued) {
        if (OutcomeRecorded.isConversion(aggregate.type(), aggregate.classification(), false)) {
            return aggregate.count();
        }
        return OutcomeRecorded.isConversion(aggregate.type(), aggregate.classification(), true) ? valued : 0;
    }
}
