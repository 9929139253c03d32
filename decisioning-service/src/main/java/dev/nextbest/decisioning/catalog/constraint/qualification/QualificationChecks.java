package dev.nextbest.decisioning.catalog.constraint.qualification;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.decisioning.catalog.constraint.Check;
import dev.nextbest.decisioning.catalog.constraint.CheckDependency;
import dev.nextbest.decisioning.catalog.constraint.EntityReference;
import dev.nextbest.decisioning.catalog.constraint.RuleContext;
import dev.nextbest.decisioning.catalog.constraint.RuleScope;
import dev.nextbest.decisioning.catalog.segment.Segment;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The checks behind the {@link RuleType}s. */
final class QualificationChecks {
    private QualificationChecks() {}

    record ConditionCheck(Criterion criterion) implements Check {
        @Override
        public Optional<Criterion> condition() {
            return Optional.of(criterion);
        }

        @Override
        public CheckDependency dependency(RuleScope scope) {
            return CheckDependency.of(criterion);
        }

        @Override
        public @Nullable Supplier<String> failure(RuleContext ruleContext, RuleScope scope) {
            return criterion.holds(ruleContext.facts()) ? null : () -> criterion.failure(ruleContext.facts()) + ".";
        }

        @Override
        public void validate() {
            if (criterion.fields().findAny().isEmpty()) {
                throw ApiException.badRequest(
                        "config needs a condition: field, operator and value, or a list of conditions.");
            }
        }

        @Override
        public Stream<FieldPath> fieldsRead() {
            return criterion.fields();
        }
    }

    record SegmentRequired(@Size(max = 100) List<@Size(min = 1, max = 255) String> requiredSegments) implements Check {
        @Override
        public CheckDependency dependency(RuleScope scope) {
            return CheckDependency.NONE;
        }

        @Override
        public @Nullable Supplier<String> failure(RuleContext ruleContext, RuleScope scope) {
            return ruleContext.segments().containsAll(requiredSegments)
                    ? null
                    : () -> "The customer is not in %s, but must be in all of %s."
                            .formatted(
                                    requiredSegments.stream()
                                            .filter(segment ->
                                                    !ruleContext.segments().contains(segment))
                                            .toList(),
                                    requiredSegments);
        }

        @Override
        public Stream<EntityReference> references() {
            return EntityReference.to("config.requiredSegments", Segment.class, requiredSegments.stream());
        }
    }

    record RecencyConfig(
            @JsonAlias("field") String attribute,
            @Min(0) @Max(36_500) int maxDays,
            @Default("fail") Condition.OnMissing onMissing) {
        Check compile() {
            return new RecencyCheck(
                    FieldPath.require(attribute, "config.attribute"),
                    BigDecimal.valueOf(maxDays),
                    onMissing == Condition.OnMissing.PASS);
        }
    }

    private record RecencyCheck(FieldPath field, BigDecimal maxDays, boolean passOnMissing) implements Check {
        /** An offer's own date ages, although the field stays the same. */
        @Override
        public CheckDependency dependency(RuleScope scope) {
            return field.source() == FieldPath.Source.OFFER ? CheckDependency.ANYTHING : CheckDependency.FIELDS;
        }

        @Override
        public @Nullable Supplier<String> failure(RuleContext ruleContext, RuleScope scope) {
            Value value = ruleContext.facts().get(field);
            Optional<BigDecimal> days =
                    Optional.ofNullable(value).flatMap(present -> present.daysUntil(ruleContext.now()));
            if (value == null
                    ? passOnMissing
                    : days.filter(age -> age.compareTo(maxDays) <= 0).isPresent()) {
                return null;
            }
            String actual =
                    days.map(age -> age + " days ago").orElse(value == null ? "missing" : value + ", which is no date");
            return () -> "%s is %s, but must be at most %s days ago.".formatted(field.written(), actual, maxDays);
        }

        @Override
        public Stream<FieldPath> fieldsRead() {
            return Stream.of(field);
        }
    }

    record PropensityThreshold(
            @JsonAlias("threshold") @Min(0) @Max(1) BigDecimal minScore) implements Check {
        @Override
        public @Nullable Supplier<String> failure(RuleContext ruleContext, RuleScope scope) {
            return ruleContext.propensity() >= minScore.doubleValue()
                    ? null
                    : () -> "The propensity is %s, but must be at least %s."
                            .formatted(ruleContext.propensity(), minScore);
        }
    }
}
