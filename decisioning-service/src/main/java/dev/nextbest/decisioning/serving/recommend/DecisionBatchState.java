package dev.nextbest.decisioning.serving.recommend;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.IdBlock;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.core.contacthistory.Consent;
import dev.nextbest.decisioning.core.contacthistory.ContactHistory;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.OfferUsage;
import dev.nextbest.decisioning.core.contacthistory.Window;
import dev.nextbest.decisioning.engine.ArmAssignment;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.DecisionContext;
import dev.nextbest.decisioning.engine.DecisionEngine;
import dev.nextbest.decisioning.engine.SelectedOffer;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.feature.HistoryFeatures;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryEntry;
import dev.nextbest.decisioning.training.DecisionFeatures;
import dev.nextbest.decisioning.training.LiveModels;
import java.time.ZonedDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * The stored state that a batch of requests is decided on, as of one moment. Decisions made in it add their contacts,
 * so that each sees those before it.
 */
final class DecisionBatchState {
    private static final Logger LOG = LoggerFactory.getLogger(DecisionBatchState.class);

    private final CatalogSnapshot snapshot;
    private final LiveModels.LoadedModels models;
    private final ZonedDateTime now;
    private final IdBlock ids;
    private final Map<ResolvedRequest, Profile> profiles;
    private final Map<String, Consent> consents;
    private final Map<String, ContactHistory> contactHistories;
    private final Map<String, ObjectNode> eventMetrics;
    private final Map<String, OfferUsage> usage;

    /** The models always read it, but the engine and the decision's record are spared it unless a policy or a metric does. */
    private final boolean rulesReadLifetime;

    /** @param consents by the plain spelling of each id, as are {@code contactHistories} and {@code eventMetrics} */
    DecisionBatchState(
            CatalogSnapshot snapshot,
            LiveModels.LoadedModels models,
            ZonedDateTime now,
            Map<ResolvedRequest, Profile> profiles,
            Map<String, Consent> consents,
            Map<String, ContactHistory> contactHistories,
            Map<String, ObjectNode> eventMetrics,
            Map<String, OfferUsage> usage) {
        this.eventMetrics = eventMetrics;
        this.snapshot = snapshot;
        this.models = models;
        this.now = now;
        this.ids = new IdBlock(now.toInstant());
        this.profiles = profiles;
        this.consents = consents;
        this.contactHistories = new HashMap<>(contactHistories);
        this.usage = new HashMap<>(usage);
        this.rulesReadLifetime = snapshot.contactHistoryWindows(now).contains(Window.EVER);
    }

    /** One of its requests, asking for fewer offers. */
    ResolvedRequest narrow(ResolvedRequest resolved, int limit, List<String> excludeOffers) {
        ResolvedRequest narrowed = new ResolvedRequest(
                resolved.request().narrowed(limit, excludeOffers),
                resolved.flow(),
                resolved.channelContext(),
                resolved.external());
        profiles.put(narrowed, requireNonNull(profiles.get(resolved)));
        return narrowed;
    }

    DecisionResult decide(ResolvedRequest resolved) {
        // Within a double's whole numbers, so that any JSON reader can give the seed back.
        return decide(resolved, ThreadLocalRandom.current().nextLong(1L << 53));
    }

    DecisionResult decide(ResolvedRequest resolved, long seed) {
        Profile profile = requireNonNull(profiles.get(resolved));
        RecommendRequest request = resolved.request();
        String customer = snapshot.idSpellings().plain(resolved.customerId());
        ContactHistory whole = contactHistories.getOrDefault(customer, ContactHistory.EMPTY);
        ContactHistory contactHistory = rulesReadLifetime ? whole : whole.withoutLifetime();
        MetricSet.MetricValues metrics =
                snapshot.metrics().of(contactHistory, eventMetrics.getOrDefault(customer, Json.object()), now);
        DecisionFeatures known = new DecisionFeatures(
                ids.next(),
                now.toInstant(),
                profile.fields(),
                request.attributes(),
                request.fullContext(),
                HistoryFeatures.of(whole.lifetime(), snapshot.actions()::categoryOf, now.toInstant()),
                metrics.overall());
        CustomerFeatures features = known.features(snapshot.models());
        Facts facts = resolved.facts(profile, now);
        Set<String> segments = snapshot.segments().of(profile, metrics.addTo(facts), request.segments());
        return withFallback(resolved, profile, features, modelSelection -> {
            DecisionContext context = new DecisionContext(
                    resolved.flow(),
                    resolved.channelContext(),
                    modelSelection.strategy(),
                    facts,
                    segments,
                    contactHistory,
                    metrics,
                    consents.getOrDefault(customer, Consent.GIVEN),
                    usage,
                    Set.copyOf(request.excludeOffers()),
                    Set.copyOf(request.excludeCreatives()),
                    request.limit(),
                    now,
                    seed);
            return new DecisionResult(
                    request,
                    snapshot,
                    profile,
                    known,
                    features,
                    modelSelection,
                    context,
                    DecisionEngine.decide(snapshot, context));
        });
    }

    private DecisionResult withFallback(
            ResolvedRequest resolved,
            Profile profile,
            CustomerFeatures features,
            Function<ModelSelection, DecisionResult> decide) {
        ArmAssignment assignment = snapshot.experiments().assign(resolved.flow(), profile.customerId());
        try {
            return decide.apply(
                    ModelSelection.of(assignment, resolved, snapshot.models().standard(), models, features));
        } catch (ScoringFailure failure) {
            // An external model's failures are counted and logged where they happen.
            if (assignment.model() == null || !assignment.model().isExternal()) {
                LOG.warn("A model failed, so a decision falls back to priority: {}", failure.getMessage());
            }
            return decide.apply(ModelSelection.degraded(assignment));
        }
    }

    /** Counts the impressions of a decision that is going to be recorded, and returns them for the contact history. */
    List<ContactHistoryEntry> record(UUID tenantId, DecisionResult result) {
        String customerId = result.request().customerKey();
        List<InteractionAggregate> impressions = result.decision().picks().stream()
                .filter(SelectedOffer::recordsImpression)
                .map(pick -> InteractionAggregate.impression(pick.variant().target(), now.toInstant()))
                .toList();
        contactHistories.merge(
                snapshot.idSpellings().plain(customerId),
                new ContactHistory(impressions, impressions),
                ContactHistory::with);
        impressions.forEach(aggregate -> usage.merge(
                aggregate.target().offerId(),
                new OfferUsage(OfferUsage.Amounts.ONE_CONTACT, OfferUsage.Amounts.ONE_CONTACT),
                OfferUsage::plus));
        return impressions.stream()
                .map(aggregate -> new ContactHistoryEntry(
                        tenantId, customerId, aggregate, now.toLocalDate(), OfferUsage.Amounts.ONE_CONTACT))
                .toList();
    }
}
