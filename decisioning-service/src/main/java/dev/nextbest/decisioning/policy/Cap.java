package dev.nextbest.decisioning.policy;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.check.Check;
import dev.nextbest.decisioning.check.Level;
import dev.nextbest.decisioning.check.RuleScope;
import dev.nextbest.decisioning.check.Sensitivity;
import dev.nextbest.decisioning.check.Trial;
import dev.nextbest.decisioning.ledger.CalendarPeriod;
import dev.nextbest.decisioning.ledger.Tally;
import dev.nextbest.decisioning.ledger.Target;
import dev.nextbest.decisioning.ledger.Window;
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
 */
record Cap(List<Limit> limits, String outcomeType, @Nullable Level countedBy) implements Check {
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
            @Default("impression") @Size(min = 1, max = 255) String outcomeType) {

        Cap counting(@Nullable Level level) {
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
                    .map(Limit::remembering)
                    .toList();
            return new Cap(limits, outcomeType, level);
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
        Limit remembering() {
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
    public @Nullable Supplier<String> failure(Trial trial, RuleScope scope) {
        Level level = requireNonNullElse(countedBy, scope.scope());
        long pending = countsTheReply() ? inReply(trial, level) : 0;
        for (Limit limit : limits) {
            long past = trial.ledger()
                    .count(
                            limit.window().apply(trial.now()),
                            tally -> tally.isOf(outcomeType) && level.joins(trial.target(), tally.target()));
            if (past + pending >= limit.max()) {
                return () -> "The customer has %d %s%s %s%s, and the cap is %d."
                        .formatted(
                                past,
                                noun(),
                                level.phrase(),
                                limit.phrase(),
                                pending == 0 ? "" : " and " + pending + " in this reply",
                                limit.max());
            }
        }
        return null;
    }

    @Override
    public Sensitivity sensitivity(RuleScope scope) {
        return Sensitivity.toHistoryBy(requireNonNullElse(countedBy, scope.scope()));
    }

    @Override
    public boolean countsTheReply() {
        return outcomeType.equals(Tally.IMPRESSION);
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

    private static long inReply(Trial trial, Level level) {
        long count = 0;
        for (Target chosen : trial.pending()) {
            count += level.joins(trial.target(), chosen) ? 1 : 0;
        }
        return count;
    }

    private String noun() {
        return outcomeType.equals(Tally.IMPRESSION) ? "contacts" : Text.quote(outcomeType) + " outcomes";
    }
}
