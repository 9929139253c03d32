package dev.nextbest.decisioning.state.metric;

import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.EntityReviewer;
import dev.nextbest.common.condition.ReadsFields;
import dev.nextbest.common.event.PastEvents;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.ServiceClient;
import dev.nextbest.decisioning.catalog.metric.BehavioralMetric;
import dev.nextbest.decisioning.catalog.metric.EventMetricPlan;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import java.time.Duration;
import java.util.List;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Warns of a metric whose event type or properties no event has, and of a rule or segment that reads a metric which is not complete yet. */
@Component
class MetricReviewer implements EntityReviewer {
    private final ServiceClient interaction;
    private final MetricStates states;

    MetricReviewer(ServiceClient.Factory clients, ServiceSettings settings, MetricStates states) {
        this.interaction = clients.to("interaction", settings.interactionUrl());
        this.states = states;
    }

    @Override
    public Mono<List<String>> warningsAbout(Entity<?> entity, Catalog catalog) {
        if (entity.spec() instanceof BehavioralMetric metric && metric.overEvents()) {
            return interaction
                    .postAs(
                            Caller.service("decisioning", entity.tenantId()),
                            PastEvents.WARNINGS_PATH,
                            new EventMetricPlan(entity.id(), metric).usage())
                    .map(doubts ->
                            Binder.bindStored(doubts, PastEvents.Doubts.class).warnings())
                    .timeout(Duration.ofSeconds(3))
                    .onErrorReturn(List.of("The metric could not be checked against the events."));
        }
        List<EventMetricPlan> read = entity.spec() instanceof ReadsFields reader
                ? MetricSet.readBy(reader.fieldsRead().toList(), catalog.readable())
                        .overEvents()
                : List.of();
        return read.isEmpty()
                ? Mono.just(List.of())
                : states.backfills(entity.tenantId())
                        .map(backfills -> read.stream()
                                .filter(plan -> !backfills
                                        .getOrDefault(plan.stateId(), MetricStates.Backfill.WAITING)
                                        .complete())
                                .map(plan ->
                                        "The metric %s is still counting past events, and is missing for everyone until it has."
                                                .formatted(
                                                        Text.quote(plan.metric().name())))
                                .toList());
    }
}
