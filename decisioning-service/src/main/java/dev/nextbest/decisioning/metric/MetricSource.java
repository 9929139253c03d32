package dev.nextbest.decisioning.metric;

import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.decisioning.ledger.Tally;
import java.util.Set;

/** A metric's {@code sourceField}: which of a tally's outcomes it takes. */
record MetricSource(String field) {
    private static final Set<String> COUNTERS = Set.of("impressions", "positive", "negative", "neutral", "converts");

    /** A counter has no values of its own: its sum is its count. */
    boolean isCounter() {
        return COUNTERS.contains(field);
    }

    long countIn(Tally tally) {
        long valued = tally.values() == null ? 0 : tally.values().count();
        return switch (field) {
            case "impressions" -> tally.contact() ? tally.count() : 0;
            case "positive", "negative", "neutral" -> tally.classification().equals(field) ? tally.count() : 0;
            case "converts", "revenue" -> conversions(tally, valued);
            case "totalValue" -> valued;
            default -> tally.isOf(field) ? tally.count() : 0;
        };
    }

    private static long conversions(Tally tally, long valued) {
        if (OutcomeRecorded.isConversion(tally.type(), tally.classification(), false)) {
            return tally.count();
        }
        return OutcomeRecorded.isConversion(tally.type(), tally.classification(), true) ? valued : 0;
    }
}
