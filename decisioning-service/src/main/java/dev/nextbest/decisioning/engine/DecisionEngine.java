package dev.nextbest.decisioning.engine;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import dev.nextbest.common.condition.FieldMap;
import dev.nextbest.decisioning.catalog.constraint.CompiledRule;
import dev.nextbest.decisioning.catalog.constraint.RuleContext;
import dev.nextbest.decisioning.catalog.offering.offer.Budget;
import dev.nextbest.decisioning.core.contacthistory.OfferUsage;
import dev.nextbest.decisioning.core.contacthistory.ScopeType;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.ml.scoring.Prediction;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Filters the offers, scores and ranks those that remain, and fills the requested slots. */
public final class DecisionEngine {
    private DecisionEngine() {}

    public static Decision decide(CatalogSnapshot snapshot, DecisionContext context) {
        snapshot.requireComplete();
        Ranking ranking =
                Ranking.of(new CandidateFilter(snapshot.candidateIndexes().of(snapshot, context), context));
        return new Decision(snapshot, ranking, new PlacementAllocator(ranking));
    }

    /** Every check that the offer fails, for the option that fails the fewest. */
    public static List<Rejection> obstacles(OfferPlan plan, DecisionContext context) {
        ExplainingFilter explainingFilter = new ExplainingFilter(plan, context);
        List<Rejection> obstacles = new ArrayList<>();
        explainingFilter.checkOffer(obstacles::add);
        obstacles.addAll(ScoredVariant.allOf(plan, context).stream()
                .map(variant -> obstacles(explainingFilter, variant))
                .min(Comparator.comparingInt(List::size))
                .orElse(List.of(ExplainingFilter.noCreative())));
        return obstacles;
    }

    /** What holds back each way of making the offer, even while another way is open. */
    public static Map<Target, List<Rejection>> obstaclesByOption(OfferPlan plan, DecisionContext context) {
        ExplainingFilter explainingFilter = new ExplainingFilter(plan, context);
        Map<Target, List<Rejection>> obstacles = new LinkedHashMap<>();
        ScoredVariant.allOf(plan, context)
                .forEach(variant -> obstacles.put(variant.target(), obstacles(explainingFilter, variant)));
        return obstacles;
    }

    /** Whether it passes the checks that do not depend on the creative. */
    public static boolean isOnOffer(OfferPlan plan, DecisionContext context) {
        return ExplainingFilter.first(new ExplainingFilter(plan, context)::checkOffer) == null;
    }

    /** Whether a rule or policy, by itself, leaves the customer one of the offers that it covers. Without any, it is asked about an offer with no fields. */
    public static boolean letsThrough(CompiledRule<?> rule, CatalogSnapshot snapshot, DecisionContext context) {
        boolean covers = false;
        for (OfferPlan plan : snapshot.offers()) {
            for (ScoredVariant variant :
                    plan.stopped() == null ? ScoredVariant.allOf(plan, context) : List.<ScoredVariant>of()) {
                if (rule.covers(variant.ruleContext()) && rule.check().concerns(variant.target())) {
                    if (rule.failure(variant.ruleContext()) == null) {
                        return true;
                    }
                    covers = true;
                }
            }
        }
        Target none = Target.of("");
        RuleContext bare = new RuleContext(
                none,
                context.facts().about(FieldMap.NONE, context.metrics().about(none)),
                context.segments(),
                Prediction.NONE.propensity(),
                context.contactHistory(),
                new Budget(null, null, null, null, null),
                OfferUsage.NONE,
                List.of(),
                context.now());
        return !covers
                && rule.scopes().stream()
                        .filter(scope -> scope.scope() != ScopeType.SEGMENT || scope.covers(bare))
                        .allMatch(scope -> rule.check().failure(bare, scope) == null);
    }

    /** An offer that did not qualify is explained by the option that got furthest. */
    static Rejection furthestRejection(OfferPlan plan, DecisionContext context) {
        ExplainingFilter explainingFilter = new ExplainingFilter(plan, context);
        return requireNonNullElseGet(
                ExplainingFilter.first(explainingFilter::checkOffer),
                () -> ScoredVariant.allOf(plan, context).stream()
                        .map(variant -> requireNonNull(
                                ExplainingFilter.first(listener -> explainingFilter.checkOption(variant, listener)),
                                "The batch filters closed what the explaining filter let through"))
                        .max(Comparator.comparing(Rejection::stage))
                        .orElseGet(ExplainingFilter::noCreative));
    }

    private static List<Rejection> obstacles(ExplainingFilter explainingFilter, ScoredVariant variant) {
        List<Rejection> obstacles = new ArrayList<>();
        explainingFilter.checkOption(variant, obstacles::add);
        return obstacles;
    }
}
