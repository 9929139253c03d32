package dev.nextbest.decisioning.rule;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.decisioning.check.Check;
import dev.nextbest.decisioning.check.Reference;
import dev.nextbest.decisioning.check.RuleScope;
import dev.nextbest.decisioning.check.Sensitivity;
import dev.nextbest.decisioning.check.Trial;
import dev.nextbest.decisioning.condition.Condition;
import dev.nextbest.decisioning.condition.Criterion;
import dev.nextbest.decisioning.condition.FieldPath;
import dev.nextbest.decisioning.condition.Value;
import dev.nextbest.decisioning.segment.Segment;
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
final class RuleChecks {
    private RuleChecks() {}

    record Holds(Criterion criterion) implements Check {

        @Override
        public Optional<Criterion> condition() {
            return Optional.of(criterion);
        }

        @Override
        public Sensitivity sensitivity(RuleScope scope) {
            return Sensitivity.FIELDS;
        }

        @Override
        public @Nullable Supplier<String> failure(Trial trial, RuleScope scope) {
            return criterion.holds(trial.facts()) ? null : () -> criterion.failure(trial.facts()) + ".";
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

    record InSegments(@Size(max = 100) List<@Size(min = 1, max = 255) String> requiredSegments) implements Check {
        @Override
        public Sensitivity sensitivity(RuleScope scope) {
            return Sensitivity.NONE;
        }

        @Override
        public @Nullable Supplier<String> failure(Trial trial, RuleScope scope) {
            return trial.segments().containsAll(requiredSegments)
                    ? null
                    : () -> "The customer is not in %s, but must be in all of %s."
                            .formatted(
                                    requiredSegments.stream()
                                            .filter(segment -> !trial.segments().contains(segment))
                                            .toList(),
                                    requiredSegments);
        }

        @Override
        public Stream<Reference> references() {
            return Reference.to("config.requiredSegments", Segment.class, requiredSegments.stream());
        }
    }

    record Recency(
            @JsonAlias("field") String attribute,
            @Min(0) @Max(36_500) int maxDays,
            @Default("fail") Condition.OnMissing onMissing) {
        Check compile() {
            return new Recent(
                    FieldPath.require(attribute, "config.attribute"),
                    BigDecimal.valueOf(maxDays),
                    onMissing == Condition.OnMissing.PASS);
        }
    }

    private record Recent(FieldPath field, BigDecimal maxDays, boolean passOnMissing) implements Check {
        /** An offer's own date ages, although the field stays the same. */
        @Override
        public Sensitivity sensitivity(RuleScope scope) {
            return field.source() == FieldPath.Source.OFFER ? Sensitivity.ANYTHING : Sensitivity.FIELDS;
        }

        @Override
        public @Nullable Supplier<String> failure(Trial trial, RuleScope scope) {
            Value value = trial.facts().get(field);
            Optional<BigDecimal> days = Optional.ofNullable(value).flatMap(present -> present.daysUntil(trial.now()));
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

    record Likely(@JsonAlias("threshold") @Min(0) @Max(1) BigDecimal minScore) implements Check {
        @Override
        public @Nullable Supplier<String> failure(Trial trial, RuleScope scope) {
            return trial.propensity() >= minScore.doubleValue()
                    ? null
                    : () -> "The propensity is %s, but must be at least %s.".formatted(trial.propensity(), minScore);
        }
    }
}
