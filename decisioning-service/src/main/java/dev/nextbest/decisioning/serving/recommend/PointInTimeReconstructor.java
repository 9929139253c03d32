package dev.nextbest.decisioning.serving.recommend;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.decisioning.catalog.metric.BehavioralMetric;
import dev.nextbest.decisioning.catalog.metric.EventMetricPlan;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.core.contacthistory.Consent;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.LookbackRange;
import dev.nextbest.decisioning.core.contacthistory.OfferUsage;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryStore;
import dev.nextbest.decisioning.state.contacthistory.OfferUsageStore;
import dev.nextbest.decisioning.state.metric.EventMetricStore;
import dev.nextbest.decisioning.training.LiveModels;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/** Puts logged decisions back into their moments. A record holds only as much history as the policies of its day read, so that is rebuilt from the contact history. */
final class PointInTimeReconstructor {

    private final JdbcTransaction transaction;
    private final UUID tenantId;
    private final List<DecisionRecord> decisions;
    private final LiveModels.LoadedModels models;
    private final Instant now;

    /** What one scenario needs of all the customers. */
    private record Side(
            Scenario scenario,
            Map<String, List<InteractionAggregate>> histories,
            Map<String, ObjectNode> eventMetrics,
            Map<String, OfferUsage> usage) {}

    PointInTimeReconstructor(
            JdbcTransaction transaction,
            UUID tenantId,
            List<DecisionRecord> decisions,
            LiveModels.LoadedModels models,
            Instant now) {
        this.transaction = transaction;
        this.tenantId = tenantId;
        this.decisions = decisions;
        this.models = models;
        this.now = now;
    }

    Stream<List<DecisionResult>> decide(List<Scenario> scenarios) {
        Set<String> customers = decisions.stream()
                .map(decision -> decision.reply().customerKey())
                .collect(Collectors.toSet());
        Map<String, Profile> stored = DecisionStateLoader.profiles(
                transaction, tenantId, scenarios.get(0).snapshot(), customers);
        IdSpellings spellings = scenarios.get(0).snapshot().idSpellings();
        List<Side> sides = scenarios.stream()
                .map(scenario -> new Side(
                        scenario,
                        spellings.join(
                                transaction.run(ContactHistoryStore.readEntries(
                                        tenantId, spellings.ofAll(customers), scenario.snapshot()::target)),
                                (some, more) -> Stream.concat(some.stream(), more.stream())
                                        .toList()),
                        transaction.run(EventMetricStore.read(
                                tenantId,
                                customers,
                                spellings,
                                scenario.snapshot().metrics().overEvents(),
                                now)),
                        transaction.run(OfferUsageStore.read(
                                tenantId,
                                scenario.snapshot().budgeted(),
                                LocalDate.ofInstant(now, scenario.snapshot().zone())))))
                .toList();
        return decisions.stream().flatMap(logged -> {
            Profile today = requireNonNull(stored.get(logged.reply().customerKey()));
            Profile then = new Profile(
                    today.customerId(),
                    logged.inputs().profile(),
                    logged.reply().meta().knownCustomer() ? today.schemaIds() : List.of());
            try {
                return Stream.of(
                        sides.stream().map(side -> decide(side, logged, then)).toList());
            } catch (ApiException gone) {
                return Stream.empty();
            }
        });
    }

    private DecisionResult decide(Side side, DecisionRecord logged, Profile profile) {
        CatalogSnapshot snapshot = side.scenario().snapshot();
        ResolvedRequest resolved = side.scenario().ask(logged.inputs().request());
        Instant decidedAt = logged.reply().meta().decidedAt();
        ZonedDateTime then = decidedAt.atZone(snapshot.zone());
        String customer = snapshot.idSpellings().plain(profile.customerId());
        List<InteractionAggregate> earlier = side.histories().getOrDefault(customer, List.of()).stream()
                .filter(entry -> entry.last().isBefore(decidedAt))
                .toList();
        ContactHistory contactHistory = new ContactHistory(
                LookbackRange.total(earlier.stream()),
                LookbackRange.of(snapshot.contactHistoryWindows(then)).recent(earlier.stream()));
        IdentityHashMap<ResolvedRequest, Profile> profiles = new IdentityHashMap<>();
        profiles.put(resolved, profile);
        return new DecisionBatchState(
                        snapshot,
                        models,
                        then,
                        profiles,
                        Map.of(customer, new Consent(logged.inputs().optedOut())),
                        Map.of(customer, contactHistory),
                        Map.of(
                                customer,
                                eventMetrics(
                                        snapshot, logged, side.eventMetrics().getOrDefault(customer, Json.object()))),
                        side.usage())
                .decide(resolved, logged.seed());
    }

    /** Each as it was, if the decision had it with its present definition, and otherwise as it is today. */
    private static ObjectNode eventMetrics(CatalogSnapshot snapshot, DecisionRecord logged, ObjectNode today) {
        List<String> unchanged = snapshot.metrics().overEvents().stream()
                .map(EventMetricPlan::metric)
                .filter(metric ->
                        metric.definedInRevision() <= logged.reply().meta().configurationVersion())
                .map(BehavioralMetric::name)
                .toList();
        return today.deepCopy().setAll(logged.inputs().eventMetrics().deepCopy().retain(unchanged));
    }
}
