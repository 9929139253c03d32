package dev.nextbest.decisioning.diagnosis;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.storage.Sessions;
import dev.nextbest.common.text.Figure;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.tool.Insight;
import dev.nextbest.common.tool.OfferPerformance;
import dev.nextbest.common.tool.ToolInput;
import dev.nextbest.decisioning.contact.UsageTable;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.ledger.Usage;
import io.swagger.v3.oas.annotations.Hidden;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The intelligence tools about the tenant as a whole. */
@Hidden
@RestController
class HealthToolsController {

    private static final Duration CACHED_FOR = Duration.ofMinutes(5);
    private static final Insight.Kind NO_OFFERS =
            new Insight.Kind("no_active_offers", Insight.Severity.CRITICAL, "Open offers", "/studio/offers");
    private static final Insight.Kind SPENT =
            new Insight.Kind("budget_exhausted", Insight.Severity.WARNING, "Review offer", "/studio/offers");

    record CrossModule(UUID tenantId, Instant analyzedAt, List<Insight> insights, Insight.InsightCounts summary) {}

    enum TenantHealth {
        HEALTHY,
        WARNING,
        CRITICAL
    }

    record HealthReport(
            UUID tenantId,
            Instant analyzedAt,
            TenantHealth status,
            List<Insight> insights,
            Insight.InsightCounts summary) {

        static HealthReport of(Survey survey, List<Insight> insights) {
            Insight.InsightCounts counts = Insight.InsightCounts.of(insights);
            TenantHealth status = counts.warning() > 0 ? TenantHealth.WARNING : TenantHealth.HEALTHY;
            return new HealthReport(
                    survey.tenantId(),
                    survey.now(),
                    counts.critical() > 0 ? TenantHealth.CRITICAL : status,
                    insights,
                    counts);
        }
    }

    private final Surveys surveys;
    private final Correlations correlations;

    private final Sessions sessions;
    private final Cache<UUID, HealthReport> reports =
            Caffeine.newBuilder().maximumSize(1000).expireAfterWrite(CACHED_FOR).build();

    HealthToolsController(Surveys surveys, Correlations correlations, Sessions sessions) {
        this.surveys = surveys;
        this.correlations = correlations;

        this.sessions = sessions;
    }

    @PostMapping(ToolInput.PATH + "analyzeCrossModule")
    @Requires(Access.VIEWER)
    Mono<CrossModule> crossModule(Caller caller) {
        return correlations
                .performance(caller, ToolInput.ToolPeriod.MONTH)
                .flatMap(performance -> surveys.run(
                        caller,
                        survey -> sorted(correlations.find(survey, performance))
                                .map(insights -> new CrossModule(
                                        survey.tenantId(),
                                        survey.now(),
                                        insights,
                                        Insight.InsightCounts.of(insights)))));
    }

    @PostMapping(ToolInput.PATH + "runHealthCheck")
    @Requires(Access.VIEWER)
    Mono<HealthReport> health(Caller caller, @RequestBody ToolInput.HealthQuestion question) {
        HealthReport cached = question.refresh() ? null : reports.getIfPresent(caller.tenantId());
        return cached != null
                ? Mono.just(cached)
                : Mono.zip(
                                correlations.performance(caller, ToolInput.ToolPeriod.MONTH),
                                correlations.performance(caller, ToolInput.ToolPeriod.WEEK))
                        .flatMap(performance ->
                                surveys.run(caller, survey -> check(survey, performance.getT1(), performance.getT2())))
                        .doOnNext(report -> reports.put(caller.tenantId(), report));
    }

    private Mono<HealthReport> check(Survey survey, OfferPerformance month, OfferPerformance week) {
        List<Insight> configuration = Stream.concat(
                        noOffers(survey).stream(),
                        Conflicts.in(survey.catalog(), survey.snapshot(), survey.now()).stream())
                .toList();
        return sorted(Flux.concat(
                        Flux.fromIterable(configuration),
                        survey.funnel(null).flatMapIterable(Funnel::insights),
                        budgets(survey),
                        models(survey),
                        correlations.find(survey, month),
                        Flux.just(month, week)
                                .flatMapIterable(period -> Correlations.aboutActiveOffers(survey, period)
                                        .toList())
                                .filter(insight -> insight.type().equals("declining_offer"))))
                .map(insights -> HealthReport.of(survey, insights));
    }

    private static Optional<Insight> noOffers(Survey survey) {
        return survey.activeOffers() > 0
                ? Optional.empty()
                : Optional.of(NO_OFFERS.about(
                        List.of(),
                        "There is no active offer",
                        Figure.say(
                                "The catalog has %d offers, and none can be made.",
                                survey.snapshot().offers().size()),
                        "Recommend answers everyone with an empty list."));
    }

    /** A day's budget is meant to run out, so only the totals count. */
    private Flux<Insight> budgets(Survey survey) {
        Snapshot snapshot = survey.snapshot();
        return sessions.query(UsageTable.read(
                        survey.tenantId(), snapshot.budgeted(), LocalDate.ofInstant(survey.now(), snapshot.zone())))
                .flatMapIterable(used -> snapshot.offers().stream()
                        .filter(plan -> used.containsKey(plan.id()))
                        .flatMap(plan -> Stream.ofNullable(plan.offer()
                                        .budget()
                                        .exhaustion(new Usage(
                                                Usage.Amounts.ZERO,
                                                requireNonNull(used.get(plan.id()))
                                                        .total())))
                                .map(why -> SPENT.about(
                                        List.of(new Insight.Involved(
                                                "offer", plan.id(), plan.offer().name())),
                                        Text.quote(plan.offer().name()) + " has used up its budget",
                                        why.get(),
                                        "It is offered to nobody.")))
                        .toList());
    }

    /** That one of them is near random is among the correlations. */
    private static Flux<Insight> models(Survey survey) {
        return survey.servingModels()
                .flatMapIterable(model -> model.whileServing().toList());
    }

    private static Mono<List<Insight>> sorted(Flux<Insight> insights) {
        return insights.distinct(Insight::id).collectList().map(found -> Insight.mostUrgentFirst(found.stream()));
    }
}
