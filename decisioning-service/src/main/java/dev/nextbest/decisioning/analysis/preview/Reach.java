package dev.nextbest.decisioning.analysis.preview;

import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.text.NumberFormats;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.analysis.sampling.IdSample;
import dev.nextbest.decisioning.analysis.sampling.SampledProfiles;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.decisioning.core.statistics.Estimate;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How many rows of a schema pass a condition.
 *
 * @param missing rows without a value in the field
 * @param fieldDistribution null unless the field is numeric and has values
 * @param qualifyingShare of the whole population, with a 95% interval
 */
record Reach(
        int totalSampled,
        int qualifying,
        int excluded,
        double qualifyPercent,
        List<ExcludedSegment> excludedBySegment,
        @Nullable FieldDistribution fieldDistribution,
        int missing,
        Estimate qualifyingShare,
        List<String> excludedCustomerIds,
        long population,
        boolean exact,
        List<String> warnings) {

    record ExcludedSegment(String segment, long excluded) {}

    /** Adds up the rows. */
    static final class Counter {

        private final Criterion condition;
        private final FieldPath path;
        private final SchemaField field;
        private final SegmentCounts segments = new SegmentCounts();
        private final List<BigDecimal> numbers = new ArrayList<>();
        private final List<String> excluded = new ArrayList<>();
        private int total;
        private int missing;

        Counter(Criterion condition, FieldPath path, SchemaField field) {
            this.path = path;
            this.condition = condition;
            this.field = field;
        }

        void add(SampledProfiles.Member member) {
            boolean passes = condition.holds(member.facts());
            Value value = member.facts().get(path);
            total++;
            segments.add(member.segments(), !passes);
            if (!passes) {
                excluded.add(member.profile().customerId());
            }
            if (value == null) {
                missing++;
            } else if (field.dataType().numeric()) {
                value.asNumber().ifPresent(numbers::add);
            }
        }

        Reach result(IdSample sample) {
            int qualifying = total - excluded.size();
            double share = total == 0 ? 0 : (double) qualifying / total;
            return new Reach(
                    total,
                    qualifying,
                    excluded.size(),
                    NumberFormats.percent(qualifying, total),
                    segments.mostHitFirst()
                            .map(count -> new ExcludedSegment(count.segment().name(), count.hit()))
                            .toList(),
                    FieldDistribution.of(numbers).orElse(null),
                    missing,
                    sample.exact() ? new Estimate(share, share, share) : Estimate.ofShare(qualifying, total),
                    excluded.stream().sorted().toList(),
                    sample.population(),
                    sample.exact(),
                    warnings());
        }

        private List<String> warnings() {
            if (total == 0) {
                return List.of("The schema has no rows.");
            }
            return field.dataType().textual()
                            && path.inner().isEmpty()
                            && condition instanceof Comparison comparison
                            && comparison.ordersPlainly()
                    ? List.of("%s is text. Only values that read as numbers or dates can be ordered; the others fail."
                            .formatted(Text.quote(field.name())))
                    : List.of();
        }
    }
}
