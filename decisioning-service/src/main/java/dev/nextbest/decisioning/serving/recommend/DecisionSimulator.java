package dev.nextbest.decisioning.serving.recommend;

import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.ml.feature.StableHash;
import dev.nextbest.decisioning.training.LiveModels;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Decides for many customers as recommend would, under one or more {@link Scenario}s, and records nothing. All scenarios get the
 * same state and the same luck, so that they differ only by their configuration.
 */
@Component
public class DecisionSimulator {

    private static final int PAGE = 250;

    /** Half of the cores stay with the live decisions, but a small machine lends two. */
    private static final int PAGES_AT_ONCE =
            Math.min(4, Math.max(2, Runtime.getRuntime().availableProcessors() / 2));

    private final ExternalScoring external;
    private final DecisionStateLoader loader;
    private final JdbcTransactions jdbc;
    private final LiveModels live;
    private final Clock clock;

    DecisionSimulator(
            ExternalScoring external, DecisionStateLoader loader, JdbcTransactions jdbc, LiveModels live, Clock clock) {
        this.external = external;
        this.loader = loader;
        this.jdbc = jdbc;
        this.live = live;
        this.clock = clock;
    }

    /**
     * As of now, in pages and in order.
     *
     * @param template the request, apart from its customer
     * @param read gets one result for each scenario; it may run on several threads at once
     */
    public <T> Flux<List<T>> ofCustomers(
            UUID tenantId,
            List<Scenario> scenarios,
            RecommendRequest template,
            List<String> customerIds,
            Function<List<DecisionResult>, T> read) {
        return Flux.defer(() -> {
            scenarios.forEach(scenario -> scenario.check(template));
            Instant now = Timestamps.now(clock);
            return inPages(tenantId, scenarios, customerIds, (transaction, models, ready, page) -> {
                Map<String, Profile> stored = DecisionStateLoader.profiles(
                        transaction, tenantId, scenarios.get(0).snapshot(), page);
                List<List<DecisionResult>> byScenario = new ArrayList<>();
                for (Scenario scenario : ready) {
                    ResolvedRequest usual = scenario.ask(template);
                    List<ResolvedRequest> resolvedRequests =
                            page.stream().map(usual::about).toList();
                    DecisionBatchState state = loader.open(
                            transaction, tenantId, scenario.snapshot(), models, resolvedRequests, stored, now);
                    byScenario.add(resolvedRequests.stream()
                            .map(resolved -> state.decide(resolved, StableHash.of(resolved.customerId())))
                            .toList());
                }
                return IntStream.range(0, page.size())
                        .mapToObj(i -> read.apply(byScenario.stream()
                                .map(results -> results.get(i))
                                .toList()))
                        .toList();
            });
        });
    }

    /**
     * Each with the request, the profile, the consent and the history that it had. Models and budgets are today's. One
     * whose channel or flow is gone is left out.
     */
    public <T> Flux<List<T>> ofDecisions(
            UUID tenantId, List<Scenario> scenarios, List<String> decisionIds, Function<List<DecisionResult>, T> read) {
        return inPages(tenantId, scenarios, decisionIds, (transaction, models, ready, page) -> {
            PointInTimeReconstructor reconstructor = new PointInTimeReconstructor(
                    transaction,
                    tenantId,
                    transaction.run(DecisionStore.byIds(tenantId, page)),
                    models,
                    Timestamps.now(clock));
            return reconstructor.decide(ready).map(read).toList();
        });
    }

    /** On a thread that may take its time. */
    public static <T> Mono<List<T>> all(Flux<List<T>> pages) {
        return pages.concatMapIterable(Function.identity()).collectList().publishOn(Schedulers.boundedElastic());
    }

    private interface PageWork<T> {
        List<T> run(
                JdbcTransaction transaction, LiveModels.LoadedModels models, List<Scenario> ready, List<String> ids);
    }

    /** Imported models score. An endpoint is not called, so its customers are ranked by priority. */
    private <T> Flux<List<T>> inPages(UUID tenantId, List<Scenario> scenarios, List<String> ids, PageWork<T> work) {
        Mono<List<Scenario>> ready = Flux.fromIterable(scenarios)
                .concatMap(scenario -> external.imported(
                                tenantId, scenario.snapshot().models().external())
                        .map(scenario::scoredBy))
                .collectList();
        return Mono.zip(live.fresh(tenantId), ready)
                .flatMapMany(loaded -> Flux.fromIterable(ids)
                        .buffer(PAGE)
                        .flatMapSequential(
                                page -> jdbc.transact(
                                        transaction -> work.run(transaction, loaded.getT1(), loaded.getT2(), page)),
                                PAGES_AT_ONCE));
    }
}
