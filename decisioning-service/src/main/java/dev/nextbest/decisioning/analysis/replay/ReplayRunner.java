package dev.nextbest.decisioning.analysis.replay;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.analysis.sampling.DraftCatalogs;
import dev.nextbest.decisioning.analysis.sampling.IdSample;
import dev.nextbest.decisioning.analysis.sampling.Sampler;
import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import dev.nextbest.decisioning.serving.recommend.DecisionResult;
import dev.nextbest.decisioning.serving.recommend.DecisionSimulator;
import dev.nextbest.decisioning.serving.recommend.Scenario;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Runs the same decisions through the present configuration and a changed one. */
@Component
class ReplayRunner {

    private static final Duration DEFAULT_PERIOD = Duration.ofDays(30);

    /** A replay that has been checked, and whose sample is drawn. */
    record Prepared(
            int size, Flux<List<ReplayedDecision>> pages, Function<List<ReplayedDecision>, ReplayReport> report) {

        /** @param progress hears how many are done after each page, on a thread that may block */
        Mono<ReplayReport> run(IntConsumer progress) {
            List<ReplayedDecision> all = new ArrayList<>();
            return pages.publishOn(Schedulers.boundedElastic(), 1)
                    .doOnNext(page -> {
                        all.addAll(page);
                        progress.accept(all.size());
                    })
                    .then(Mono.fromCallable(() -> report.apply(all)));
        }
    }

    private final DraftCatalogs drafts;
    private final Sampler sampler;
    private final DecisionSimulator simulator;
    private final Clock clock;

    ReplayRunner(DraftCatalogs drafts, Sampler sampler, DecisionSimulator simulator, Clock clock) {
        this.drafts = drafts;
        this.sampler = sampler;
        this.simulator = simulator;
        this.clock = clock;
    }

    Mono<Prepared> prepare(Caller caller, ReplayRequest request) {
        UUID tenantId = caller.tenantId();
        FieldPath groupedBy = request.groupedBy().orElse(null);
        return drafts.of(caller, request.changes()::applyTo).flatMap(pair -> {
            List<Scenario> scenarios = scenarios(request, pair);
            OfferValue worth = requireNonNullElseGet(
                    request.valueField(), () -> OfferValue.usualIn(List.of(pair.before(), pair.after())));
            Function<List<DecisionResult>, ReplayedDecision> read =
                    results -> ReplayedDecision.of(results.get(0), results.get(1), worth, groupedBy);
            boolean logged = request.source() == ReplayRequest.ReplaySource.DECISIONS;
            scenarios.forEach(scenario -> scenario.check(request.template()));
            return (logged
                            ? decisions(tenantId, request)
                            : sampler.customers(tenantId, pair.before(), request.sampleSize()))
                    .map(sample -> new Prepared(
                            sample.ids().size(),
                            logged
                                    ? simulator.ofDecisions(tenantId, scenarios, sample.ids(), read)
                                    : simulator.ofCustomers(
                                            tenantId, scenarios, request.template(), sample.ids(), read),
                            all -> ReplayReport.of(request, sample, worth, all, warnings(pair))));
        });
    }

    private static List<String> warnings(DraftCatalogs.Pair<Changes.Applied> pair) {
        Stream<String> bare = pair.after().offers().stream()
                .filter(plan -> plan.stopped() == null
                        && plan.creatives().isEmpty()
                        && pair.catalog().find(plan.id()).isEmpty())
                .map(plan -> "%s has no usable creative, so it is left out of every request that names a channel."
                        .formatted(Text.quote(plan.offer().name())));
        Stream<String> uncalled = pair.after()
                .flows()
                .running()
                .filter(flow -> flow.uplift() == null)
                .flatMap(flow -> pair.after().experiments().modelsOf(flow).stream())
                .filter(plan -> plan.endpoint().isPresent())
                .distinct()
                .map(plan ->
                        "A simulation does not call the endpoint of %s, so the customers that it scores are ranked by priority."
                                .formatted(Text.quote(plan.model().name())));
        return Stream.of(pair.made().warnings().stream(), bare, uncalled)
                .flatMap(Function.identity())
                .toList();
    }

    private Mono<IdSample> decisions(UUID tenantId, ReplayRequest request) {
        Instant to = requireNonNullElseGet(request.to(), clock::instant);
        return sampler.decisions(
                tenantId, requireNonNullElse(request.from(), to.minus(DEFAULT_PERIOD)), to, request.sampleSize());
    }

    /** A draft flow is compared with its own running version if it has one, and otherwise with what serves the requests now. */
    private static List<Scenario> scenarios(ReplayRequest request, DraftCatalogs.Pair<Changes.Applied> pair) {
        String draftKey = pair.made().flowKey();
        String askedKey = request.decisionFlowKey();
        String presentKey = (askedKey == null || askedKey.equals(draftKey)) && draftKey != null
                ? pair.before()
                        .flows()
                        .running()
                        .map(FlowPlan::key)
                        .filter(draftKey::equals)
                        .findFirst()
                        .orElse(null)
                : askedKey;
        Scenario changed = Scenario.of(pair.after()).inFlow(draftKey == null ? askedKey : draftKey);
        NodeConfigs.Weights weights = request.changes().weights();
        return List.of(
                Scenario.of(pair.before()).inFlow(presentKey), weights == null ? changed : changed.weighted(weights));
    }
}
