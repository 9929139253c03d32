package dev.nextbest.decisioning.serving.recommend;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.condition.Value;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.Query;
import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.core.contacthistory.LookbackRange;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.state.consent.OptOutStore;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryStore;
import dev.nextbest.decisioning.state.contacthistory.OfferUsageStore;
import dev.nextbest.decisioning.state.metric.EventMetricStore;
import dev.nextbest.decisioning.state.profile.DataRowStore;
import dev.nextbest.decisioning.training.LiveModels;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.stereotype.Component;

/** Reads what a batch of requests needs, with one query for each kind of state that is read at all. Only {@code enrich} takes one for each request. */
@Component
class DecisionStateLoader {
    private final OptOutStore optOuts;

    DecisionStateLoader(OptOutStore optOuts) {
        this.optOuts = optOuts;
    }

    static Map<String, Profile> profiles(
            JdbcTransaction transaction, UUID tenantId, CatalogSnapshot snapshot, Collection<String> customers) {
        return transaction.run(
                DataRowStore.readProfiles(tenantId, snapshot.profileSchemaIds(), customers, snapshot.idSpellings()));
    }

    /** The lifetime sums, which the models read, and what the policies and metrics read. */
    static Query<Map<String, ContactHistory>> contactHistories(
            UUID tenantId, CatalogSnapshot snapshot, Collection<String> customers, ZonedDateTime now) {
        LookbackRange lookback = new LookbackRange(
                LookbackRange.of(snapshot.contactHistoryWindows(now)).edges(), true);
        return ContactHistoryStore.readAll(tenantId, customers, snapshot.idSpellings(), lookback, snapshot::target);
    }

    DecisionBatchState open(
            JdbcTransaction transaction,
            UUID tenantId,
            CatalogSnapshot snapshot,
            LiveModels.LoadedModels models,
            List<ResolvedRequest> resolvedRequests,
            Instant moment) {
        Set<String> customers =
                resolvedRequests.stream().map(ResolvedRequest::customerId).collect(Collectors.toSet());
        return open(
                transaction,
                tenantId,
                snapshot,
                models,
                resolvedRequests,
                profiles(transaction, tenantId, snapshot, customers),
                moment);
    }

    /** @param stored the profile of each request's customer */
    DecisionBatchState open(
            JdbcTransaction transaction,
            UUID tenantId,
            CatalogSnapshot snapshot,
            LiveModels.LoadedModels models,
            List<ResolvedRequest> resolvedRequests,
            Map<String, Profile> stored,
            Instant moment) {
        ZonedDateTime now = moment.atZone(snapshot.zone());
        Set<String> customers = stored.keySet();
        IdentityHashMap<ResolvedRequest, Profile> profiles = new IdentityHashMap<>();
        for (ResolvedRequest resolved : resolvedRequests) {
            profiles.put(
                    resolved,
                    transaction.run(
                            enrich(tenantId, resolved, requireNonNull(stored.get(resolved.customerId())), now)));
        }

        return new DecisionBatchState(
                snapshot,
                models,
                now,
                profiles,
                transaction.run(optOuts.readAll(tenantId, customers, snapshot.idSpellings())),
                transaction.run(contactHistories(tenantId, snapshot, customers, now)),
                transaction.run(EventMetricStore.read(
                        tenantId,
                        customers,
                        snapshot.idSpellings(),
                        snapshot.metrics().overEvents(),
                        moment)),
                transaction.run(OfferUsageStore.read(tenantId, snapshot.budgeted(), now.toLocalDate())));
    }

    private static Query<Profile> enrich(UUID tenantId, ResolvedRequest resolved, Profile profile, ZonedDateTime now) {
        NodeConfigs.Enrich enrich = resolved.flow().enrich();
        Value key = enrich.schemaIds().isEmpty()
                ? null
                : resolved.facts(profile, now).get(enrich.key());
        return key == null
                ? Query.answered(profile)
                : DataRowStore.readProfiles(tenantId, enrich.schemaIds(), List.of(key.text()), IdSpellings.EXACT)
                        .map(found -> profile.enrichedBy(requireNonNull(found.get(key.text()))));
    }
}
