package dev.nextbest.decisioning.analysis.diagnostics;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.ReadsFields;
import dev.nextbest.common.diagnostics.Insight;
import dev.nextbest.common.diagnostics.Insight.Involved;
import dev.nextbest.common.text.NumberFormats;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.analysis.sampling.IdSample;
import dev.nextbest.decisioning.engine.Decision;
import dev.nextbest.decisioning.engine.Stage;
import dev.nextbest.decisioning.serving.recommend.DecisionResult;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Where the active offers drop out for sampled customers. Counts are of pairs of a customer and an offer, and each pair
 * counts at the check that stops it.
 *
 * @param rules the rules, policies and offers' own conditions that stop any, most first
 * @param bottlenecks those of them that stop half of all pairs, or that no customer passes
 */
record Funnel(
        String decisionFlowKey,
        int customersAnalyzed,
        int activeOffers,
        long customersWithOffer,
        long population,
        List<FunnelStage> stages,
        List<DropOffCause> rules,
        List<DropOffCause> bottlenecks,
        List<Insight> insights) {

    private static final int MIN_CUSTOMERS = 10;
    private static final double BOTTLENECK_PERCENT = 50;
    private static final double STARVED_PERCENT = 80;
    private static final Set<Stage> QUALIFYING = EnumSet.of(Stage.ELIGIBILITY, Stage.FIT);
    private static final Insight.Kind BOTTLENECK =
            new Insight.Kind("bottleneck_rule", Insight.Severity.WARNING, "Review rule", "/studio/qualification-rules");
    private static final Insight.Kind STARVED =
            new Insight.Kind("customers_without_offer", Insight.Severity.WARNING, "Open playground", "/playground");

    private static final Insight.Kind UNREACHABLE =
            new Insight.Kind("unreachable_offer", Insight.Severity.WARNING, "Review offer", "/studio/offers");

    record FunnelStage(Stage stage, long entered, long dropped, double dropPercent) {}

    /**
     * @param ruleId the offer's id for its own eligibility
     * @param customersBlocked from at least one offer
     */
    record DropOffCause(
            String ruleId,
            String ruleName,
            Stage stage,
            long dropped,
            double dropPercent,
            long customersBlocked,
            String example) {}

    /**
     * What stopped one customer's offers.
     *
     * @param worthless whether offers qualify, but the flow ranks by money and none of them is worth making
     * @param disqualifiedBy by offer, the id of the rule, or its own for its eligibility
     */
    record OfferProgress(
            boolean served,
            boolean worthless,
            Map<Stage, Long> dropped,
            Map<String, DropOffCause> stoppers,
            Map<String, String> disqualifiedBy) {

        static OfferProgress of(DecisionResult result) {
            Map<Stage, Long> dropped = new EnumMap<>(Stage.class);
            Map<String, DropOffCause> stoppers = new HashMap<>();
            Map<String, String> disqualifiedBy = new HashMap<>();
            result.snapshot().offers().stream()
                    .filter(plan -> plan.stopped() == null)
                    .forEach(plan -> result.decision().rejectionOf(plan).ifPresent(rejection -> {
                        dropped.merge(rejection.stage(), 1L, Long::sum);
                        if (QUALIFYING.contains(rejection.stage())) {
                            disqualifiedBy.put(plan.id(), requireNonNullElse(rejection.ruleId(), plan.id()));
                        }
                        if (rejection.rule() != null || rejection.stage() == Stage.ELIGIBILITY) {
                            stoppers.compute(
                                    requireNonNullElse(rejection.ruleId(), plan.id()),
                                    (id, earlier) -> new DropOffCause(
                                            id,
                                            rejection.rule() == null
                                                    ? plan.offer().name()
                                                    : rejection.rule().spec().name(),
                                            rejection.stage(),
                                            earlier == null ? 1 : earlier.dropped() + 1,
                                            0,
                                            1,
                                            earlier == null ? rejection.reason() : earlier.example()));
                        }
                    }));
            Decision decision = result.decision();
            boolean worthless = decision.picks().isEmpty()
                    && decision.topWorth().filter(worth -> worth <= 0).isPresent();
            return new OfferProgress(
                    decision.qualified() > 0 && !worthless, worthless, dropped, stoppers, disqualifiedBy);
        }
    }

    static Funnel of(String flowKey, List<OfferProgress> passages, int offers, IdSample sample, Catalog catalog) {
        long pairs = (long) passages.size() * offers;
        List<DropOffCause> rules = passages.stream()
                .flatMap(passage -> passage.stoppers().values().stream())
                .collect(Collectors.groupingBy(DropOffCause::ruleId, TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(alike -> sum(alike, pairs))
                .sorted(Comparator.comparingLong(rule -> -rule.dropped()))
                .toList();
        List<DropOffCause> bottlenecks = rules.stream()
                .filter(rule -> QUALIFYING.contains(rule.stage()) && readsOnlyTheCustomer(rule.ruleId(), catalog))
                .filter(rule -> rule.dropPercent() > BOTTLENECK_PERCENT
                        || (rule.customersBlocked() == passages.size() && passages.size() >= MIN_CUSTOMERS))
                .toList();
        long served = passages.stream().filter(OfferProgress::served).count();
        return new Funnel(
                flowKey,
                passages.size(),
                offers,
                served,
                sample.population(),
                stages(passages, pairs),
                rules,
                bottlenecks,
                Stream.of(
                                bottlenecks.stream().map(rule -> insight(rule, passages.size(), catalog)),
                                unreachable(passages, catalog),
                                starved(passages, served, offers).stream())
                        .flatMap(Function.identity())
                        .toList());
    }

    /** A rule on the offer's own fields is meant to stop that offer for everyone, and a sample has nothing that only requests send. */
    private static boolean readsOnlyTheCustomer(String ruleId, Catalog catalog) {
        return ((ReadsFields) catalog.find(ruleId).orElseThrow().spec())
                .fieldsRead()
                .noneMatch(field -> EnumSet.of(
                                FieldPath.Source.OFFER, FieldPath.Source.CONTEXT, FieldPath.Source.ATTRIBUTES)
                        .contains(field.source()));
    }

    /** Those that several rules close between them. One that does it alone is a bottleneck. */
    private static Stream<Insight> unreachable(List<OfferProgress> passages, Catalog catalog) {
        Set<String> candidates = passages.size() < MIN_CUSTOMERS
                ? Set.of()
                : new TreeSet<>(passages.get(0).disqualifiedBy().keySet());
        return candidates.stream()
                .filter(offerId -> passages.stream()
                        .allMatch(passage -> passage.disqualifiedBy().containsKey(offerId)))
                .flatMap(offerId -> {
                    List<String> causes = passages.stream()
                            .map(passage ->
                                    requireNonNull(passage.disqualifiedBy().get(offerId)))
                            .distinct()
                            .sorted()
                            .toList();
                    if (causes.size() < 2 || !causes.stream().allMatch(id -> readsOnlyTheCustomer(id, catalog))) {
                        return Stream.empty();
                    }
                    List<Involved> involved = Stream.concat(Stream.of(offerId), causes.stream())
                            .distinct()
                            .map(id -> Involved.of(catalog.find(id).orElseThrow()))
                            .toList();
                    return Stream.of(UNREACHABLE.about(
                            involved,
                            Text.quote(involved.get(0).name()) + " reaches nobody",
                            NumberFormats.say(
                                    "Between them, %d rules stop it for all %,d sampled customers.",
                                    causes.size(), passages.size()),
                            "None of them can be offered it."));
                });
    }

    private static DropOffCause sum(List<DropOffCause> alike, long pairs) {
        DropOffCause first = alike.get(0);
        long dropped = alike.stream().mapToLong(DropOffCause::dropped).sum();
        return new DropOffCause(
                first.ruleId(),
                first.ruleName(),
                first.stage(),
                dropped,
                NumberFormats.percent(dropped, pairs),
                alike.size(),
                first.example());
    }

    private static List<FunnelStage> stages(List<OfferProgress> passages, long pairs) {
        List<FunnelStage> stages = new ArrayList<>();
        long entered = pairs;
        for (Stage stage : EnumSet.range(Stage.INVENTORY, Stage.RANK)) {
            long dropped = passages.stream()
                    .mapToLong(passage -> passage.dropped().getOrDefault(stage, 0L))
                    .sum();
            stages.add(new FunnelStage(stage, entered, dropped, NumberFormats.percent(dropped, entered)));
            entered -= dropped;
        }
        return stages;
    }

    private static Insight insight(DropOffCause rule, int customers, Catalog catalog) {
        return BOTTLENECK.about(
                List.of(Involved.of(catalog.find(rule.ruleId()).orElseThrow())),
                Text.quote(rule.ruleName()) + " is a bottleneck",
                NumberFormats.say(
                        "It stops an offer for %,d of %,d sampled customers, judged by their stored profiles. For example: %s",
                        rule.customersBlocked(), customers, rule.example()),
                NumberFormats.say(
                        "It removes %s%% of all pairs of a customer and an active offer.", rule.dropPercent()));
    }

    private static Optional<Insight> starved(List<OfferProgress> passages, long served, int offers) {
        int customers = passages.size();
        String lack = passages.stream().anyMatch(OfferProgress::worthless)
                ? "qualify for no offer that is worth more than 0 now"
                : NumberFormats.say("qualify for none of the %d active offers now", offers);
        double percent = NumberFormats.percent(customers - served, customers);
        return customers < MIN_CUSTOMERS || offers == 0 || percent < STARVED_PERCENT
                ? Optional.empty()
                : Optional.of(STARVED.about(
                        List.of(),
                        "Most customers would get no offer",
                        NumberFormats.say("%,d of %,d sampled customers %s.", customers - served, customers, lack),
                        NumberFormats.say("Recommend answers %s%% of them with an empty list.", percent)));
    }
}
