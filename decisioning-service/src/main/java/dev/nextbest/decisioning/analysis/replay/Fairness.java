package dev.nextbest.decisioning.analysis.replay;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.Proportions;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.text.NumberFormats;
import dev.nextbest.common.text.Text;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Selection rates across the values of one attribute. A ratio is the lowest group's rate over the highest's, among the
 * groups of 30 or more; it is null without two such groups, or if none is selected.
 *
 * @param groups their rates of getting any offer
 * @param offers the ratios of getting each offer, lowest first
 */
record Fairness(
        String attribute,
        List<FairnessGroup> groups,
        @Nullable Double ratioBefore,
        @Nullable Double ratioAfter,
        List<OfferRatio> offers,
        List<String> warnings) {

    private static final int MIN_GROUP = 30;
    private static final int MAX_GROUPS = 20;
    private static final int MAX_NUMBERS = 10;
    private static final double FOUR_FIFTHS = 0.8;
    private static final String MISSING = "(missing)";
    private static final String OTHER = "(other)";

    record FairnessGroup(String group, int size, double rateBefore, double rateAfter) {}

    record OfferRatio(
            String offerId,
            String offerName,
            @Nullable Double ratioBefore,
            @Nullable Double ratioAfter) {}

    /** How many of a group get each offer; under "", any. */
    private record Selections(String group, int size, Map<String, Long> before, Map<String, Long> after) {

        static Selections of(String group, List<ReplayedDecision> members) {
            return new Selections(
                    group,
                    members.size(),
                    count(members, ReplayedDecision::before),
                    count(members, ReplayedDecision::after));
        }

        private static Map<String, Long> count(
                List<ReplayedDecision> members, Function<ReplayedDecision, ReplayedDecision.Side> side) {
            return members.stream()
                    .map(side)
                    .filter(got -> !got.offers().isEmpty())
                    .flatMap(got -> Stream.concat(Stream.of(""), got.ids().stream()))
                    .collect(Collectors.groupingBy(id -> id, Collectors.counting()));
        }

        double rate(Function<Selections, Map<String, Long>> side, String offerId) {
            return (double) side.apply(this).getOrDefault(offerId, 0L) / size;
        }
    }

    static Fairness of(String attribute, List<ReplayedDecision> all) {
        List<Selections> groups = all.stream()
                .collect(Collectors.groupingBy(grouping(all), TreeMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(group -> Selections.of(group.getKey(), group.getValue()))
                .toList();
        Map<String, String> names = new TreeMap<>();
        all.forEach(one -> one.after()
                .offers()
                .forEach(plan -> names.putIfAbsent(plan.id(), plan.offer().name())));
        OfferRatio any = ratios("", "", groups);
        List<OfferRatio> offers = names.entrySet().stream()
                .map(offer -> ratios(offer.getKey(), offer.getValue(), groups))
                .sorted(Comparator.comparing(OfferRatio::ratioAfter, Comparator.nullsLast(Comparator.naturalOrder())))
                .toList();
        Stream<String> unusable =
                groups.stream().filter(group -> group.size() >= MIN_GROUP).count() < 2
                        ? Stream.of(
                                "%s does not divide the sample into two groups of %d or more, so there is nothing to compare."
                                        .formatted(Text.quote(attribute), MIN_GROUP))
                        : Stream.empty();
        return new Fairness(
                attribute,
                groups.stream()
                        .map(group -> new FairnessGroup(
                                group.group(),
                                group.size(),
                                group.rate(Selections::before, ""),
                                group.rate(Selections::after, "")))
                        .toList(),
                any.ratioBefore(),
                any.ratioAfter(),
                offers,
                Stream.concat(
                                unusable,
                                Stream.concat(Stream.of(any), offers.stream())
                                        .flatMap(ratio -> warning(ratio, groups).stream()))
                        .toList());
    }

    /** Only for what the changes make worse, and by more than chance, since a rare offer's ratio is low by chance alone. */
    private static Optional<String> warning(OfferRatio ratio, List<Selections> groups) {
        Double after = ratio.ratioAfter();
        if (after == null || after >= FOUR_FIFTHS || (ratio.ratioBefore() != null && after >= ratio.ratioBefore())) {
            return Optional.empty();
        }
        List<Selections> ranked = groups.stream()
                .filter(group -> group.size() >= MIN_GROUP)
                .sorted(Comparator.comparingDouble(group -> group.rate(Selections::after, ratio.offerId())))
                .toList();
        Selections least = ranked.get(0);
        Selections most = ranked.get(ranked.size() - 1);
        return Optional.of(NumberFormats.say(
                        "The group %s would get %s at %.2f times the rate of %s, which is below four fifths.",
                        Text.quote(least.group()),
                        ratio.offerId().isEmpty() ? "an offer" : Text.quote(ratio.offerName()),
                        after,
                        Text.quote(most.group())))
                .filter(sentence -> Proportions.clearlyAbove(
                        most.after().getOrDefault(ratio.offerId(), 0L),
                        most.size(),
                        least.after().getOrDefault(ratio.offerId(), 0L),
                        least.size()));
    }

    private static OfferRatio ratios(String offerId, String name, List<Selections> groups) {
        return new OfferRatio(
                offerId, name, ratio(groups, Selections::before, offerId), ratio(groups, Selections::after, offerId));
    }

    private static @Nullable Double ratio(
            List<Selections> groups, Function<Selections, Map<String, Long>> side, String offerId) {
        DoubleSummaryStatistics rates = groups.stream()
                .filter(group -> group.size() >= MIN_GROUP)
                .mapToDouble(group -> group.rate(side, offerId))
                .summaryStatistics();
        return rates.getCount() < 2 || rates.getMax() == 0 ? null : rates.getMin() / rates.getMax();
    }

    /** Numbers with many values are cut at their quartiles; of other values, the rarest are put together. */
    private static Function<ReplayedDecision, String> grouping(List<ReplayedDecision> all) {
        List<Value> values = all.stream()
                .map(ReplayedDecision::group)
                .filter(Objects::nonNull)
                .toList();
        Map<String, Long> counts =
                values.stream().collect(Collectors.groupingBy(Value::text, TreeMap::new, Collectors.counting()));
        List<BigDecimal> numbers = values.stream()
                .flatMap(value -> value.asNumber().stream())
                .sorted()
                .toList();
        if (counts.size() > MAX_NUMBERS && numbers.size() == values.size()) {
            NavigableSet<BigDecimal> starts = IntStream.range(0, 4)
                    .mapToObj(quarter -> numbers.get(numbers.size() * quarter / 4))
                    .collect(Collectors.toCollection(TreeSet::new));
            return one -> one.group() == null
                    ? MISSING
                    : band(starts, one.group().asNumber().orElseThrow());
        }
        Set<String> common = counts.entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .limit(MAX_GROUPS)
                .map(Map.Entry::getKey)
                .collect(Collectors.toSet());
        return one -> one.group() == null
                ? MISSING
                : (common.contains(one.group().text()) ? one.group().text() : OTHER);
    }

    private static String band(NavigableSet<BigDecimal> starts, BigDecimal value) {
        BigDecimal end = starts.higher(value);
        return requireNonNull(starts.floor(value)).toPlainString()
                + (end == null ? " or more" : " to under " + end.toPlainString());
    }
}
