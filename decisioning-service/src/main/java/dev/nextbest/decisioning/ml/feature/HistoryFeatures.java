package dev.nextbest.decisioning.ml.feature;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.json.Default;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A customer's contact history up to one moment, as a model reads it: summed by offer, by category and by channel. A scope in
 * which nothing has happened has no features.
 */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record HistoryFeatures(
        @Default("{}") Map<String, HistoryCounts> offers,
        @Default("{}") Map<String, HistoryCounts> categories,
        @Default("{}") Map<String, HistoryCounts> channels) {
    public static final String PREFIX = "history";
    public static final HistoryFeatures NONE = new HistoryFeatures(Map.of(), Map.of(), Map.of());

    /** Every decision's record holds them, so a scope keeps only its most recent entries. */
    private static final int MAX_ENTRIES = 50;

    private static final double SECONDS_PER_DAY = 86_400;
    private static final FeatureSchema OF_OFFER = schemaOf("offer");
    private static final FeatureSchema OF_CATEGORY = schemaOf("category");
    private static final FeatureSchema OF_CHANNEL = schemaOf("channel");
    private static final FeatureSchema OVERALL = schemaOf("all");

    /** @param secondsSince the latest of them */
    @JsonFormat(shape = JsonFormat.Shape.ARRAY)
    public record HistoryCounts(long contacts, long refusals, long successes, long secondsSince) {
        static HistoryCounts of(InteractionAggregate events, Instant now) {
            return new HistoryCounts(
                    events.contact() ? events.count() : 0,
                    events.classification().equals("negative") ? events.count() : 0,
                    events.classification().equals("positive") ? events.count() : 0,
                    Math.max(0, now.getEpochSecond() - events.last().getEpochSecond()));
        }

        HistoryCounts plus(HistoryCounts more) {
            return new HistoryCounts(
                    contacts + more.contacts,
                    refusals + more.refusals,
                    successes + more.successes,
                    Math.min(secondsSince, more.secondsSince));
        }
    }

    /** An orphan's is read without defaults, and its empty scopes are not written. */
    public HistoryFeatures {
        offers = requireNonNullElse(offers, Map.of());
        categories = requireNonNullElse(categories, Map.of());
        channels = requireNonNullElse(channels, Map.of());
    }

    /** @param categoryOf by offer id */
    public static HistoryFeatures of(
            List<InteractionAggregate> history, UnaryOperator<String> categoryOf, Instant now) {
        if (history.isEmpty()) {
            return NONE;
        }
        Map<String, HistoryCounts> offers = new HashMap<>();
        Map<String, HistoryCounts> channels = new HashMap<>();
        for (InteractionAggregate events : history) {
            HistoryCounts counts = HistoryCounts.of(events, now);
            offers.merge(events.target().offerId(), counts, HistoryCounts::plus);
            if (events.target().channelId() != null) {
                channels.merge(events.target().channelId(), counts, HistoryCounts::plus);
            }
        }
        Map<String, HistoryCounts> categories = new HashMap<>();
        offers.forEach((offerId, counts) -> categories.merge(categoryOf.apply(offerId), counts, HistoryCounts::plus));
        return new HistoryFeatures(mostRecent(offers), mostRecent(categories), mostRecent(channels));
    }

    public FeatureVector withOffer(String offerId) {
        return features(OF_OFFER, offers.get(offerId));
    }

    public FeatureVector inCategory(String category) {
        return features(OF_CATEGORY, categories.get(category));
    }

    public FeatureVector onChannel(@Nullable String channelId) {
        return features(OF_CHANNEL, channelId == null ? null : channels.get(channelId));
    }

    FeatureVector overall() {
        return features(
                OVERALL,
                categories.values().stream().reduce(HistoryCounts::plus).orElse(null));
    }

    private static Map<String, HistoryCounts> mostRecent(Map<String, HistoryCounts> all) {
        return all.size() <= MAX_ENTRIES
                ? all
                : all.entrySet().stream()
                        .sorted(Comparator.comparingLong(
                                entry -> entry.getValue().secondsSince()))
                        .limit(MAX_ENTRIES)
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    private static FeatureVector features(FeatureSchema schema, @Nullable HistoryCounts counts) {
        return counts == null
                ? FeatureVector.NONE
                : new FeatureVector(schema, new long[] {
                    FeatureValue.number((double) counts.contacts()),
                    FeatureValue.number((double) counts.refusals()),
                    FeatureValue.number((double) counts.successes()),
                    FeatureValue.number(counts.secondsSince() / SECONDS_PER_DAY)
                });
    }

    private static FeatureSchema schemaOf(String scope) {
        return FeatureSchema.of(Stream.of("contacts", "refusals", "successes", "daysSince")
                .map(name -> String.join(".", PREFIX, scope, name))
                .toList());
    }
}
