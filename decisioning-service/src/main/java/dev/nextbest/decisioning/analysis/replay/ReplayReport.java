package dev.nextbest.decisioning.analysis.replay;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.common.text.NumberFormats;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.analysis.sampling.IdSample;
import dev.nextbest.decisioning.core.statistics.Estimate;
import dev.nextbest.decisioning.core.statistics.Moments;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.engine.Stage;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the changes would do.
 *
 * @param skipped logged decisions whose channel or flow is gone
 * @param reach the decisions with an offer
 * @param offerMix the largest changes first
 */
@StoredFormat("replay-report")
record ReplayReport(
        ReplayRequest.ReplaySource source,
        int replayed,
        int skipped,
        long population,
        boolean exact,
        long changedDecisions,
        double changedPercent,
        ReachChange reach,
        ValueChange expectedValue,
        List<MixChange> offerMix,
        LeftWithNothing leftWithNoOffer,
        List<ChangedDecision> examples,
        @Nullable Fairness fairness,
        List<String> warnings) {

    private static final int EXAMPLES = 10;
    private static final int MAX_NAMED = 10_000;

    /** @param change of the share, with a 95% interval */
    record ReachChange(long before, long after, Estimate change) {}

    /** For each decision, as the models predict it. The interval covers the sampling, and not the models' own error. */
    record ValueChange(OfferValue valueField, double before, double after, Estimate change) {}

    /** How many replies hold an offer, and its share of all that were made, in percent. */
    record MixChange(
            String offerId, String offerName, long before, long after, double shareBefore, double shareAfter) {}

    /** @param customerIds the first 10,000 */
    record LeftWithNothing(long count, List<CauseCount> causes, List<String> customerIds) {}

    record CauseCount(
            Stage stage, @Nullable String ruleId, @Nullable String ruleName, long count, String example) {}

    record ChangedDecision(String customerId, List<Ref> before, List<Ref> after, String reason) {}

    static ReplayReport of(
            ReplayRequest request,
            IdSample sample,
            OfferValue stated,
            List<ReplayedDecision> all,
            List<String> warnings) {
        OfferValue worth = request.valueField() == null && all.stream().anyMatch(ReplayedDecision::ranksByMoney)
                ? OfferValue.VALUATION
                : stated;
        long changed = all.stream().filter(ReplayedDecision::changed).count();
        Fairness fairness = request.fairnessAttribute() == null ? null : Fairness.of(request.fairnessAttribute(), all);
        return new ReplayReport(
                request.source(),
                all.size(),
                sample.ids().size() - all.size(),
                sample.population(),
                sample.exact(),
                changed,
                NumberFormats.percent(changed, all.size()),
                new ReachChange(
                        (long) sum(all, one -> reached(one.before())),
                        (long) sum(all, one -> reached(one.after())),
                        change(all, ReplayReport::reached)),
                new ValueChange(
                        worth,
                        sum(all, one -> one.before().value(worth)) / Math.max(1, all.size()),
                        sum(all, one -> one.after().value(worth)) / Math.max(1, all.size()),
                        change(all, side -> side.value(worth))),
                mix(all),
                leftWithNothing(all.stream().filter(ReplayedDecision::emptied).toList()),
                all.stream()
                        .filter(ReplayedDecision::changed)
                        .limit(EXAMPLES)
                        .map(one -> new ChangedDecision(
                                one.customerId(), refs(one.before()), refs(one.after()), requireNonNull(one.reason())))
                        .toList(),
                fairness,
                all.isEmpty()
                        ? Stream.concat(
                                        warnings.stream(),
                                        Stream.of("There are no " + Text.lower(request.source()) + " to replay."))
                                .toList()
                        : Stream.concat(warnings.stream(), MoneyWarnings.of(request, all))
                                .toList());
    }

    /** Paired, since both sides decide for the same customers. */
    private static Estimate change(List<ReplayedDecision> all, ToDoubleFunction<ReplayedDecision.Side> measure) {
        ToDoubleFunction<ReplayedDecision> difference =
                one -> measure.applyAsDouble(one.after()) - measure.applyAsDouble(one.before());
        return new Moments(
                        all.size(), sum(all, difference), sum(all, one -> Math.pow(difference.applyAsDouble(one), 2)))
                .meanEstimate();
    }

    private static List<MixChange> mix(List<ReplayedDecision> all) {
        Map<String, Long> before = counts(all, ReplayedDecision::before);
        Map<String, Long> after = counts(all, ReplayedDecision::after);
        long madeBefore = before.values().stream().mapToLong(count -> count).sum();
        long madeAfter = after.values().stream().mapToLong(count -> count).sum();
        Map<String, String> names = new TreeMap<>();
        all.forEach(one -> Stream.concat(one.before().offers().stream(), one.after().offers().stream())
                .forEach(plan -> names.putIfAbsent(plan.id(), plan.offer().name())));
        return names.entrySet().stream()
                .map(offer -> {
                    long was = before.getOrDefault(offer.getKey(), 0L);
                    long is = after.getOrDefault(offer.getKey(), 0L);
                    return new MixChange(
                            offer.getKey(),
                            offer.getValue(),
                            was,
                            is,
                            NumberFormats.percent(was, madeBefore),
                            NumberFormats.percent(is, madeAfter));
                })
                .sorted(Comparator.<MixChange>comparingLong(offer -> -Math.abs(offer.after() - offer.before()))
                        .thenComparingLong(offer -> -offer.after()))
                .toList();
    }

    private static LeftWithNothing leftWithNothing(List<ReplayedDecision> emptied) {
        Map<String, List<ReplayedDecision.LossCause>> byCause = emptied.stream()
                .map(one -> requireNonNull(one.cause()))
                .collect(Collectors.groupingBy(
                        ReplayedDecision.LossCause::kind, LinkedHashMap::new, Collectors.toList()));
        return new LeftWithNothing(
                emptied.size(),
                byCause.values().stream()
                        .map(alike -> new CauseCount(
                                alike.get(0).stage(),
                                alike.get(0).ruleId(),
                                alike.get(0).ruleName(),
                                alike.size(),
                                alike.get(0).reason()))
                        .sorted(Comparator.comparingLong(cause -> -cause.count()))
                        .toList(),
                emptied.stream()
                        .map(ReplayedDecision::customerId)
                        .distinct()
                        .sorted()
                        .limit(MAX_NAMED)
                        .toList());
    }

    private static Map<String, Long> counts(
            List<ReplayedDecision> all, Function<ReplayedDecision, ReplayedDecision.Side> side) {
        return all.stream()
                .flatMap(one -> side.apply(one).offers().stream())
                .collect(Collectors.groupingBy(OfferPlan::id, Collectors.counting()));
    }

    private static List<Ref> refs(ReplayedDecision.Side side) {
        return side.offers().stream()
                .map(plan -> new Ref(plan.id(), plan.offer().name()))
                .toList();
    }

    private static double reached(ReplayedDecision.Side side) {
        return side.offers().isEmpty() ? 0 : 1;
    }

    private static double sum(List<ReplayedDecision> all, ToDoubleFunction<ReplayedDecision> value) {
        return all.stream().mapToDouble(value).sum();
    }
}
