package dev.nextbest.interaction.report;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The {@code abTestVariant} that each creative has now, by its id. Outcomes are stored by creative alone. */
record VariantLabels(Map<String, String> byCreative) {
    static final VariantLabels NONE = new VariantLabels(Map.of());

    /** Null for no variant, which is no filter. */
    String @Nullable [] creativesOf(@Nullable String variant) {
        return variant == null
                ? null
                : byCreative.keySet().stream()
                        .filter(id -> variant.equals(byCreative.get(id)))
                        .toArray(String[]::new);
    }

    /** Most impressions first. Outcomes without a variant have a row too, so that the rows add up to the total. */
    List<ReportReader.ReportRow> sum(List<ReportReader.ReportRow> ofCreatives) {
        Map<@Nullable String, ReportReader.ReportRow> sums = new HashMap<>();
        for (ReportReader.ReportRow row : ofCreatives) {
            String variant = row.key() == null ? null : byCreative.get(row.key());
            sums.merge(variant, row.named(variant), ReportReader.ReportRow::plus);
        }
        return sums.values().stream()
                .sorted(Comparator.comparingLong(ReportReader.ReportRow::impressions)
                        .reversed()
                        .thenComparing(ReportReader.ReportRow::key, Comparator.nullsLast(Comparator.naturalOrder())))
                .toList();
    }
}
