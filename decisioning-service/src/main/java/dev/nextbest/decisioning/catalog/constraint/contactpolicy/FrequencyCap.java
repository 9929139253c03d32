package dev.nextbest.decisioning.catalog.constraint.contactpolicy;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.constraint.Check;
import dev.nextbest.decisioning.catalog.constraint.CheckDependency;
import dev.nextbest.decisioning.catalog.constraint.EntityReference;
import dev.nextbest.decisioning.catalog.constraint.RuleContext;
import dev.nextbest.decisioning.catalog.constraint.RuleScope;
import dev.nextbest.decisioning.catalog.offering.channel.Channel;
import dev.nextbest.decisioning.core.contacthistory.CalendarPeriod;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.ScopeType;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.core.contacthistory.Window;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * At most so many contacts, or other outcomes, in each of several periods.
 *
 * @param countedBy null to count within the policy's own scope
 * @param channelId the only channel that it caps and counts, or null for all
 */
record FrequencyCap(
        List<Limit> limits,
        String outcomeType,
        @Nullable ScopeType countedBy,
        @Nullable String channelId) implements Check {
    static final int MAX_DAYS = 366;

    /** @param periodType the period of {@code maxTotal} */
    record Config(
            @Nullable @Min(0) Integer maxPerDay,

            @JsonAlias("maxContactsPerWeek") @Nullable @Min(0)
            Integer maxPerWeek,

            @Nullable @Min(0) Integer maxPerMonth,
            @Nullable @Min(0) Integer maxTotal,
            @Nullable CalendarPeriod periodType,
            @JsonAlias("maxContacts") @Nullable @Min(0) Integer maxFrequency,

            @JsonAlias("windowDays") @Nullable @Min(1) @Max(MAX_DAYS)
            Integer periodDays,

            @Nullable @Min(1) @Max(MAX_DAYS * 24) Integer lookbackHours,
            @Default("impression") @Size(min = 1, max = 255) String outcomeType,
            @Nullable @Size(min = 1, max = 255) String channelId) {

        FrequencyCap counting(@Nullable ScopeType scopeType) {
            if (periodType != null && maxTotal == null) {
                throw ApiException.badRequest("config.periodType is the period of config.maxTotal, which is missing.");
            }
            List<Limit> limits = Stream.of(
                            calendar(maxPerDay, CalendarPeriod.DAILY),
                            calendar(maxPerWeek, CalendarPeriod.WEEKLY),
                            calendar(maxPerMonth, CalendarPeriod.MONTHLY),
                            calendar(maxTotal, requireNonNullElse(periodType, CalendarPeriod.ALLTIME)),
                            rolling())
                    .flatMap(Optional::stream)
                    .map(Limit::cached)
                    .toList();
            return new FrequencyCap(limits, outcomeType, scopeType, channelId);
        }

        private static Optional<Limit> calendar(@Nullable Integer max, CalendarPeriod period) {
            return Optional.ofNullable(max).map(given -> new Limit(given, period.phrase(), period::around));
        }

        private Optional<Limit> rolling() {
            if (Stream.of(periodDays, lookbackHours).filter(Objects::nonNull).count()
                    != (maxFrequency == null ? 0 : 1)) {
                throw ApiException.badRequest(
                        "config.maxFrequency goes with exactly one of config.periodDays and config.lookbackHours.");
            }
            Duration span =
                    Duration.ofDays(requireNonNullElse(periodDays, 0)).plusHours(requireNonNullElse(lookbackHours, 0));
            String phrase = "in the last " + (periodDays == null ? lookbackHours + " hours" : periodDays + " days");
            return Optional.ofNullable(maxFrequency).map(max -> new Limit(max, phrase, now -> Window.last(span, now)));
        }
    }

    record Limit(int max, String phrase, Function<ZonedDateTime, Window> window) {
        private record Known(ZonedDateTime now, Window window) {}

        /** All the decisions of a batch ask about the same moment, many times each. */
        Limit cached() {
            AtomicReference<@Nullable Known> latest = new AtomicReference<>();
            return new Limit(max, phrase, now -> {
                Known known = latest.get();
                if (known == null || !known.now().equals(now)) {
                    known = new Known(now, window.apply(now));
                    latest.set(known);
                }
                return known.window();
            });
        }
    }

    @Override
    public @Nullable Supplier<String> failure(RuleContext ruleContext, RuleScope scope) {
        if (!concerns(ruleContext.target())) {
            return null;
        }
        ScopeType scopeType = requireNonNullElse(countedBy, scope.scope());
        long pending = countsTheReply() ? inReply(ruleContext, scopeType) : 0;
        for (Limit limit : limits) {
            long past = ruleContext
                    .contactHistory()
                    .count(
                            limit.window().apply(ruleContext.now()),
                            aggregate -> aggregate.isOf(outcomeType)
                                    && concerns(aggregate.target())
                                    && scopeType.joins(ruleContext.target(), aggregate.target()));
            if (past + pending >= limit.max()) {
                return () -> "The customer has %d %s%s %s%s, and the cap is %d."
                        .formatted(
                                past,
                                noun(),
                                scopeType.phrase() + (channelId == null ? "" : " on this channel"),
                                limit.phrase(),
                                pending == 0 ? "" : " and " + pending + " in this reply",
                                limit.max());
            }
        }
        return null;
    }

    @Override
    public CheckDependency dependency(RuleScope scope) {
        return CheckDependency.toHistoryBy(requireNonNullElse(countedBy, scope.scope()));
    }

    @Override
    public boolean concerns(Target target) {
        return channelId == null || channelId.equals(target.channelId());
    }

    @Override
    public Stream<EntityReference> references() {
        return EntityReference.to("config.channelId", Channel.class, Stream.ofNullable(channelId));
    }

    @Override
    public boolean countsTheReply() {
        return outcomeType.equals(InteractionAggregate.IMPRESSION);
    }

    @Override
    public void validate() {
        if (limits.isEmpty()) {
            throw ApiException.badRequest(
                    "config needs a limit: maxPerDay, maxPerWeek, maxPerMonth, maxTotal, or maxFrequency with periodDays.");
        }
    }

    @Override
    public List<Window> windows(ZonedDateTime now) {
        return limits.stream().map(limit -> limit.window().apply(now)).toList();
    }

    private long inReply(RuleContext ruleContext, ScopeType scopeType) {
        long count = 0;
        for (Target chosen : ruleContext.pending()) {
            count += concerns(chosen) && scopeType.joins(ruleContext.target(), chosen) ? 1 : 0;
        }
        return count;
    }

    private String noun() {
        return outcomeType.equals(InteractionAggregate.IMPRESSION) ? "contacts" : Text.quote(outcomeType) + " outcomes";
    }
}
