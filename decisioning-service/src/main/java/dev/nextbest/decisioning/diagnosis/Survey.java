package dev.nextbest.decisioning.diagnosis;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.recommend.Hearing;
import dev.nextbest.decisioning.recommend.RecommendRequest;
import dev.nextbest.decisioning.recommend.Rehearsals;
import dev.nextbest.decisioning.recommend.Setup;
import dev.nextbest.decisioning.rehearsal.Audience;
import dev.nextbest.decisioning.rehearsal.Audiences;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * A tenant's configuration at one moment, and the ways to try it on samples of customers and decisions.
 *
 * @param servingModels those that a running flow uses; read once, when first asked for
 */
public record Survey(
        UUID tenantId,
        Catalog catalog,
        Snapshot snapshot,
        Instant now,
        Audiences audiences,
        Rehearsals rehearsals,
        Flux<ModelCheckup> servingModels) {

    private static final int MAX_SAMPLE = 5_000;
    private static final int MIN_SAMPLE = 100;

    /** Saying why is done offer by offer, so a larger catalog gets a smaller sample. */
    private static final int MAX_PAIRS = 100_000;

    Mono<Funnel> funnel(@Nullable String flowKey) {
        RecommendRequest template = RecommendRequest.template(
                Json.object().put("decisionFlowKey", flowKey).put("limit", 1));
        String running = snapshot.flows().require(flowKey).key();
        return audiences
                .customers(tenantId, snapshot, sampleSize())
                .flatMap(audience -> hear(template, audience, Funnel.Passage::of)
                        .map(passages -> Funnel.of(running, passages, activeOffers(), audience, catalog)));
    }

    /** Of the customers who have a history, if there are any: only they can have reached a cap. */
    <T> Mono<List<T>> contacted(Function<Hearing, T> read) {
        return audiences
                .withHistory(tenantId, sampleSize())
                .filter(audience -> audience.population() > 0)
                .switchIfEmpty(audiences.customers(tenantId, snapshot, sampleSize()))
                .flatMap(
                        audience -> hear(RecommendRequest.template(Json.object().put("limit", 1)), audience, read));
    }

    <T> Mono<List<T>> logged(Duration period, Function<Hearing, T> read) {
        return audiences
                .decisions(tenantId, now.minus(period), now, sampleSize())
                .flatMap(audience -> Rehearsals.all(rehearsals.ofDecisions(
                        tenantId,
                        List.of(Setup.of(snapshot)),
                        audience.ids(),
                        hearings -> read.apply(hearings.get(0)))));
    }

    int activeOffers() {
        return (int) snapshot.offers().stream()
                .filter(plan -> plan.stopped() == null)
                .count();
    }

    private <T> Mono<List<T>> hear(RecommendRequest template, Audience audience, Function<Hearing, T> read) {
        return Rehearsals.all(rehearsals.ofCustomers(
                tenantId,
                List.of(Setup.of(snapshot)),
                template,
                audience.ids(),
                hearings -> read.apply(hearings.get(0))));
    }

    private int sampleSize() {
        return Math.max(MIN_SAMPLE, Math.min(MAX_SAMPLE, MAX_PAIRS / Math.max(1, activeOffers())));
    }
}
