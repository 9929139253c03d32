package dev.nextbest.decisioning.catalog.constraint.contactpolicy;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.constraint.Check;
import dev.nextbest.decisioning.catalog.constraint.CheckDependency;
import dev.nextbest.decisioning.catalog.constraint.EntityReference;
import dev.nextbest.decisioning.catalog.constraint.RuleContext;
import dev.nextbest.decisioning.catalog.constraint.RuleScope;
import dev.nextbest.decisioning.catalog.offering.offer.WeeklyHours;
import dev.nextbest.decisioning.catalog.segment.Segment;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import dev.nextbest.decisioning.core.contacthistory.OfferUsage;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** The policies that do not look at the customer's past contacts. */
final class ExclusionPolicies {
    private ExclusionPolicies() {}

    record SegmentExclusion(@Size(min = 1, max = 100) List<@Size(min = 1, max = 255) String> excludeSegments)
            implements Check {
        @Override
        public CheckDependency dependency(RuleScope scope) {
            return CheckDependency.NONE;
        }

        @Override
        public @Nullable Supplier<String> failure(RuleContext ruleContext, RuleScope scope) {
            List<String> matched = excludeSegments.stream()
                    .filter(ruleContext.segments()::contains)
                    .toList();
            return matched.isEmpty()
                    ? null
                    : () -> "The customer is in %s, but must be in none of %s.".formatted(matched, excludeSegments);
        }

        @Override
        public Stream<EntityReference> references() {
            return EntityReference.to("config.excludeSegments", Segment.class, excludeSegments.stream());
        }
    }

    /** @param timezone by default the tenant's */
    record TimeWindow(
            @JsonAlias("daysOfWeek") @Nullable @Size(min = 1, max = 8)
            List<JsonNode> allowedDays,

            @Nullable @Min(0) @Max(23) Integer startHour,
            @Nullable @Min(0) @Max(24) Integer endHour,
            @Nullable String timezone) {
        Check compile() {
            if (allowedDays == null && startHour == null && endHour == null) {
                throw ApiException.badRequest("config needs allowedDays, startHour or endHour.");
            }
            WeeklyHours hours = WeeklyHours.of("config", allowedDays, startHour, endHour);
            Optional<ZoneId> zone =
                    Optional.ofNullable(timezone).map(name -> TenantSettings.zoneNamed(name, "config.timezone"));
            return new TimeWindowCheck(hours, zone);
        }
    }

    private record TimeWindowCheck(WeeklyHours hours, Optional<ZoneId> zone) implements Check {

        @Override
        public Optional<WeeklyHours> openHours() {
            return zone.isEmpty() ? Optional.of(hours) : Optional.empty();
        }

        @Override
        public @Nullable Supplier<String> failure(RuleContext ruleContext, RuleScope scope) {
            ZonedDateTime local =
                    zone.map(ruleContext.now()::withZoneSameInstant).orElse(ruleContext.now());
            return hours.include(local) ? null : () -> hours.failure(local);
        }

        @Override
        public CheckDependency dependency(RuleScope scope) {
            return CheckDependency.NONE;
        }
    }

    enum Measure {
        IMPRESSIONS,
        CONVERSIONS,
        /** In cents. */
        SPEND
    }

    enum Span {
        DAILY,
        ALLTIME
    }

    /** One budget for each offer in the scope, over all customers. Without a threshold, the offer's own budget. */
    record BudgetExhausted(
            @Default("impressions") Measure budgetField,
            @Nullable @Min(0) Long threshold,
            @Default("alltime") Span periodType)
            implements Check {
        @Override
        public boolean readsUsage() {
            return true;
        }

        @Override
        public @Nullable Supplier<String> failure(RuleContext ruleContext, RuleScope scope) {
            if (threshold == null) {
                return ruleContext.budget().exhaustion(ruleContext.usage());
            }
            OfferUsage.Amounts amounts = periodType == Span.DAILY
                    ? ruleContext.usage().today()
                    : ruleContext.usage().total();
            long used = switch (budgetField) {
                case IMPRESSIONS -> amounts.contacts();
                case CONVERSIONS -> amounts.conversions();
                case SPEND -> amounts.spentCents();
            };
            return used < threshold
                    ? null
                    : () -> "The offer's %s figure for %s is %d, but must stay below %d."
                            .formatted(Text.lower(periodType), Text.lower(budgetField), used, threshold);
        }

        @Override
        public void validate() {
            if (threshold == null && (budgetField != Measure.IMPRESSIONS || periodType != Span.ALLTIME)) {
                throw ApiException.badRequest("config.threshold is required with budgetField or periodType.");
            }
        }
    }

    record MetricExclusion(Comparison comparison) implements Check {
        @Override
        public CheckDependency dependency(RuleScope scope) {
            return CheckDependency.FIELDS;
        }

        @Override
        public @Nullable Supplier<String> failure(RuleContext ruleContext, RuleScope scope) {
            return comparison.holds(ruleContext.facts()) ? () -> comparison.blockage(ruleContext.facts()) + "." : null;
        }

        @Override
        public Stream<FieldPath> fieldsRead() {
            return comparison.fields();
        }

        @Override
        public Stream<Comparison> comparisons() {
            return comparison.comparisons();
        }
    }
}
