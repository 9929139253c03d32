package dev.nextbest.decisioning.analysis.diagnostics;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.common.diagnostics.Insight;
import dev.nextbest.common.diagnostics.OfferPerformance;
import dev.nextbest.common.diagnostics.ToolInput;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.text.NumberFormats;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.core.contacthistory.OfferUsage;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.state.contacthistory.OfferUsageStore;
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

        static HealthReport of(DiagnosticContext diagnostics, List<Insight> insights) {
            Insight.InsightCounts counts = Insight.InsightCounts.of(insights);
            TenantHealth status = counts.warning() > 0 ? TenantHealth.WARNING : TenantHealth.HEALTHY;
            return new HealthReport(
                    diagnostics.tenantId(),
                    diagnostics.now(),
                    counts.critical() > 0 ? TenantHealth.CRITICAL : status,
                    insights,
                    counts);
        }
    }

    private final DiagnosticContextFactory diagnosticContexts;
    private final CrossModuleChecks correlations;

    private final JdbcTransactions jdbc;
    private final Cache<UUID, HealthReport> reports =
            Caffeine.newBuilder().maximumSize(1000).expireAfterWrite(CACHED_FOR).build();

    HealthToolsController(
            DiagnosticContextFactory diagnosticContexts, CrossModuleChecks correlations, JdbcTransactions jdbc) {
        this.diagnosticContexts = diagnosticContexts;
        this.correlations = correlations;

        this.jdbc = jdbc;
    }

    @PostMapping(ToolInput.PATH + "analyzeCrossModule")
    @Requires(Access.VIEWER)
    Mono<CrossModule> crossModule(Caller caller) {
        return correlations
                .performance(caller, ToolInput.ToolPeriod.MONTH)
                .flatMap(performance -> diagnosticContexts.run(
                        caller,
                        diagnostics -> sorted(correlations.find(diagnostics, performance))
                                .map(insights -> new CrossModule(
                                        diagnostics.tenantId(),
                                        diagnostics.now(),
                                        insights,
                                        Insight.InsightCounts.of(insights)))));
    }

    @PostMapping(ToolInput.PATH + "runHealthCheck")
    @Requires(Access.VIEWER)
    Mono<HealthReport> health(Caller caller, @RequestBody ToolInput.HealthInput input) {
        HealthReport cached = input.refresh() ? null : reports.getIfPresent(caller.tenantId());
        return cached != null
                ? Mono.just(cached)
                : Mono.zip(
                                correlations.performance(caller, ToolInput.ToolPeriod.MONTH),
                                correlations.performance(caller, ToolInput.ToolPeriod.WEEK))
                        .flatMap(performance -> diagnosticContexts.run(
                                caller, diagnostics -> check(diagnostics, performance.getT1(), performance.getT2())))
                        .doOnNext(report -> reports.put(caller.tenantId(), report));
    }

    private Mono<HealthReport> check(DiagnosticContext diagnostics, OfferPerformance month, OfferPerformance week) {
        List<Insight> configuration = Stream.concat(
                        noOffers(diagnostics).stream(),
                        ConflictFinder.in(diagnostics.catalog(), diagnostics.snapshot(), diagnostics.now()).stream())
                .toList();
        return sorted(Flux.concat(
                        Flux.fromIterable(configuration),
                        Flux.fromStream(() -> UnvaluedOffers.in(diagnostics)),
                        diagnostics.funnel(null).flatMapIterable(Funnel::insights),
                        budgets(diagnostics),
                        models(diagnostics),
                        correlations.find(diagnostics, month),
                        Flux.just(month, week)
                                .flatMapIterable(period -> CrossModuleChecks.aboutActiveOffers(diagnostics, period)
                                        .toList())
                                .filter(insight -> insight.type().equals("declining_offer"))))
                .map(insights -> HealthReport.of(diagnostics, insights));
    }

    private static Optional<Insight> noOffers(DiagnosticContext diagnostics) {
        return diagnostics.activeOffers() > 0
                ? Optional.empty()
                : Optional.of(NO_OFFERS.about(
                        List.of(),
                        "There is no active offer",
                        NumberFormats.say(
                                "The catalog has %d offers, and none can be made.",
                                diagnostics.snapshot().offers().size()),
                        "Recommend answers everyone with an empty list."));
    }

    /** A day's budget is meant to run out, so only the totals count. */
    private Flux<Insight> budgets(DiagnosticContext diagnostics) {
        CatalogSnapshot snapshot = diagnostics.snapshot();
        return jdbc.query(OfferUsageStore.read(
                        diagnostics.tenantId(),
                        snapshot.budgeted(),
                        LocalDate.ofInstant(diagnostics.now(), snapshot.zone())))
                .flatMapIterable(used -> snapshot.offers().stream()
                        .filter(plan -> used.containsKey(plan.id()))
                        .flatMap(plan -> Stream.ofNullable(plan.offer()
                                        .budget()
                                        .exhaustion(new OfferUsage(
                                                OfferUsage.Amounts.ZERO,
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
    private static Flux<Insight> models(DiagnosticContext diagnostics) {
        return diagnostics
                .servingModels()
                .flatMapIterable(model -> model.whileServing().toList());
    }

    private static Mono<List<Insight>> sorted(Flux<Insight> insights) {
        return insights.distinct(Insight::id).collectList().map(found -> Insight.mostUrgentFirst(found.stream()));
    }
}
