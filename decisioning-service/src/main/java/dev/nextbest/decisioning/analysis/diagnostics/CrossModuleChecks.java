package dev.nextbest.decisioning.analysis.diagnostics;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.diagnostics.Insight;
import dev.nextbest.common.diagnostics.Insight.Involved;
import dev.nextbest.common.diagnostics.OfferPerformance;
import dev.nextbest.common.diagnostics.OfferPerformance.OfferFigures;
import dev.nextbest.common.diagnostics.ToolInput;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.text.NumberFormats;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.ServiceClient;
import dev.nextbest.decisioning.catalog.constraint.CompiledRule;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.PolicyType;
import dev.nextbest.decisioning.catalog.flow.DecisionFlow;
import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Problems that show only when outcomes, policies, models and flows are read together. */
@Component
class CrossModuleChecks {

    private static final Insight.Kind BLOCKED = new Insight.Kind(
            "policy_blocks_top_offer", Insight.Severity.WARNING, "Review policy", "/studio/contact-policies");
    private static final Insight.Kind RANDOM = new Insight.Kind(
            "low_auc_model_in_active_flow", Insight.Severity.CRITICAL, "Review model", "/algorithms/models");

    private static final int TOP_OFFERS = 3;
    private static final int MIN_IMPRESSIONS = 20;
    private static final int MIN_CONVERSIONS = 3;
    private static final double MIN_BLOCKED_PERCENT = 10;
    private static final int ALL_OFFERS = 1000;

    private final ServiceClient interaction;

    CrossModuleChecks(ServiceClient.Factory clients, ServiceSettings settings) {
        this.interaction = clients.to("interaction", settings.interactionUrl());
    }

    Mono<OfferPerformance> performance(Caller caller, ToolInput.ToolPeriod period) {
        return interaction
                .postAs(
                        caller,
                        ToolInput.PATH + "analyzeOfferPerformance",
                        new ToolInput.PerformanceInput(period, ALL_OFFERS))
                .map(json -> Binder.bindStored(json, OfferPerformance.class));
    }

    Flux<Insight> find(DiagnosticContext diagnostics, OfferPerformance performance) {
        return Flux.concat(
                blockedTopOffers(diagnostics, performance),
                randomModels(diagnostics),
                Flux.fromStream(() -> aboutActiveOffers(diagnostics, performance)
                        .filter(insight -> insight.type().equals("zero_cvr_high_spend"))));
    }

    /** An offer that has been stopped since needs no attention. */
    static Stream<Insight> aboutActiveOffers(DiagnosticContext diagnostics, OfferPerformance performance) {
        return performance.insights().stream()
                .filter(insight -> insight.entities().stream().allMatch(offer -> isActive(diagnostics, offer.id())));
    }

    private static boolean isActive(DiagnosticContext diagnostics, String offerId) {
        return diagnostics
                .snapshot()
                .offer(offerId)
                .filter(plan -> plan.stopped() == null)
                .isPresent();
    }

    private static Flux<Insight> blockedTopOffers(DiagnosticContext diagnostics, OfferPerformance performance) {
        Map<String, OfferFigures> top = performance.offers().stream()
                .filter(offer -> offer.figures().impressions() >= MIN_IMPRESSIONS
                        && offer.figures().conversions() >= MIN_CONVERSIONS
                        && isActive(diagnostics, offer.offerId()))
                .filter(offer -> rate(offer.figures()) >= rate(performance.total()))
                .sorted(Comparator.comparingDouble(offer -> -rate(offer.figures())))
                .limit(TOP_OFFERS)
                .collect(Collectors.toMap(
                        OfferFigures::offerId, offer -> offer, (one, same) -> one, LinkedHashMap::new));
        if (top.isEmpty() || diagnostics.snapshot().policies().all().isEmpty()) {
            return Flux.empty();
        }
        return diagnostics
                .contacted(result -> SuppressedOffers.in(result, plan -> top.containsKey(plan.id())))
                .flatMapIterable(customers -> top.values().stream()
                        .flatMap(offer -> blockers(diagnostics, offer, performance, customers))
                        .toList());
    }

    private static Stream<Insight> blockers(
            DiagnosticContext diagnostics,
            OfferFigures offer,
            OfferPerformance performance,
            List<SuppressedOffers> customers) {
        List<SuppressedOffers> qualifying = customers.stream()
                .map(one -> new SuppressedOffers(one.ways().stream()
                        .filter(way -> way.offerId().equals(offer.offerId()))
                        .toList()))
                .filter(one -> !one.ways().isEmpty())
                .toList();
        Map<String, Long> blocked = qualifying.stream()
                .flatMap(one -> one.stoppingEveryWay()
                        // Opening hours put an offer off, and would make the finding depend on the time of day.
                        .filter(policy -> !policy.spec().ruleType().equals(PolicyType.TIME_WINDOW))
                        .map(CompiledRule::id))
                .collect(Collectors.groupingBy(id -> id, TreeMap::new, Collectors.counting()));
        return blocked.entrySet().stream()
                .filter(policy -> NumberFormats.percent(policy.getValue(), qualifying.size()) >= MIN_BLOCKED_PERCENT)
                .map(policy -> {
                    Involved blocker = Involved.of(
                            diagnostics.catalog().find(policy.getKey()).orElseThrow());
                    return BLOCKED.about(
                            List.of(new Involved("offer", offer.offerId(), offer.offerName()), blocker),
                            "%s holds back %s".formatted(Text.quote(blocker.name()), Text.quote(offer.offerName())),
                            NumberFormats.say(
                                    "The offer converts %s%% of its impressions, against %s%% for all offers.",
                                    NumberFormats.percent(rate(offer.figures())),
                                    NumberFormats.percent(rate(performance.total()))),
                            NumberFormats.say(
                                    "The policy now stops it for %,d of %,d sampled customers who qualify for it.",
                                    policy.getValue(), qualifying.size()));
                });
    }

    /**
     * Only for published flows. A tenant that has none has not asked for more than the built-in ranking. An uplift flow
     * predicts its goal, of which the accuracy on responses says nothing.
     */
    private static Flux<Insight> randomModels(DiagnosticContext diagnostics) {
        Map<ModelPlan, List<FlowPlan>> serving = diagnostics.snapshot().modelsInUse();
        return diagnostics
                .servingModels()
                .filter(model -> !model.plan().model().status().stopped()
                        && model.accuracy().nearRandom())
                .mapNotNull(model -> {
                    List<FlowPlan> published = requireNonNull(serving.get(model.plan())).stream()
                            .filter(flow -> flow.version() > 0 && flow.uplift() == null)
                            .toList();
                    return published.isEmpty() ? null : randomModel(diagnostics, model, published);
                });
    }

    private static Insight randomModel(DiagnosticContext diagnostics, ModelHealthCheck model, List<FlowPlan> flows) {
        List<String> keys = flows.stream().map(FlowPlan::key).toList();
        Stream<Involved> stored = diagnostics
                .catalog()
                .live(DecisionFlow.class)
                .filter(flow -> keys.contains(flow.spec().key()))
                .map(Involved::of);
        return model.nearRandom(
                RANDOM,
                Stream.concat(Stream.of(model.plan().involved()), stored).toList(),
                "It scores the decisions of the flow %s.".formatted(String.join(", ", keys)));
    }

    private static double rate(OfferPerformance.Figures figures) {
        return requireNonNullElse(figures.conversionRate(), 0.0);
    }
}
