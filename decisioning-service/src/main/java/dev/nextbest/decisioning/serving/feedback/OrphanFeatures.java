package dev.nextbest.decisioning.serving.feedback;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.LookbackRange;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.ml.feature.HistoryFeatures;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryEntry;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryStore;
import dev.nextbest.decisioning.state.profile.DataRowStore;
import dev.nextbest.decisioning.training.DecisionFeatures;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import org.springframework.r2dbc.core.DatabaseClient;
import reactor.core.publisher.Mono;

/**
 * The features of outcomes that answer no decision. Each gets the history from strictly before it, so an import teaches what
 * was known at the time. It gets no metrics, which cannot be told for a past moment.
 */
final class OrphanFeatures {
    private final CatalogSnapshot snapshot;
    private final Map<String, Profile> profiles;

    /** By the plain spelling of each id. No aggregate straddles the time of one of the customer's orphans. */
    private final Map<String, List<InteractionAggregate>> histories;

    private OrphanFeatures(
            CatalogSnapshot snapshot,
            Map<String, Profile> profiles,
            Map<String, List<InteractionAggregate>> histories) {
        this.snapshot = snapshot;
        this.profiles = profiles;
        this.histories = histories;
    }

    /** @param arriving the entries of the same batch, which are not stored yet */
    static Mono<OrphanFeatures> read(
            DatabaseClient database,
            UUID tenantId,
            CatalogSnapshot snapshot,
            List<LabeledOutcome> orphans,
            List<ContactHistoryEntry> arriving) {
        if (orphans.isEmpty()) {
            return Mono.just(new OrphanFeatures(snapshot, Map.of(), Map.of()));
        }
        List<String> customers = orphans.stream()
                .map(orphan -> orphan.outcome().customerId())
                .distinct()
                .toList();
        return DataRowStore.readProfiles(tenantId, snapshot.profileSchemaIds(), customers, snapshot.idSpellings())
                .on(database)
                .zipWhen(profiles -> histories(database, tenantId, snapshot, orphans), (profiles, histories) -> {
                    arriving.forEach(entry -> histories
                            .computeIfAbsent(
                                    snapshot.idSpellings().plain(entry.customerId()), unused -> new ArrayList<>())
                            .add(entry.aggregate()));
                    return new OrphanFeatures(snapshot, profiles, histories);
                });
    }

    DecisionFeatures of(LabeledOutcome orphan) {
        OutcomeRecorded outcome = orphan.outcome();
        // The history keeps whole milliseconds, and must not show an outcome itself as lying before it.
        Instant at = orphan.happenedAt().truncatedTo(ChronoUnit.MILLIS);
        List<InteractionAggregate> earlier =
                histories.getOrDefault(snapshot.idSpellings().plain(outcome.customerId()), List.of()).stream()
                        .filter(events -> events.last().isBefore(at))
                        .toList();
        return new DecisionFeatures(
                orphan.occasionId(),
                orphan.happenedAt(),
                requireNonNull(profiles.get(outcome.customerId())).fields(),
                outcome.attributes(),
                outcome.context(),
                HistoryFeatures.of(earlier, snapshot.actions()::categoryOf, at),
                Json.object());
    }

    /** The sums suffice unless an orphan is older than something in them; only then are the single entries read. */
    private static Mono<Map<String, List<InteractionAggregate>>> histories(
            DatabaseClient database, UUID tenantId, CatalogSnapshot snapshot, List<LabeledOutcome> orphans) {
        IdSpellings spellings = snapshot.idSpellings();
        Map<String, Instant> earliest = orphans.stream()
                .collect(Collectors.toMap(
                        orphan -> spellings.plain(orphan.outcome().customerId()),
                        orphan -> orphan.happenedAt().truncatedTo(ChronoUnit.MILLIS),
                        BinaryOperator.<Instant>minBy(Comparator.naturalOrder())));
        return ContactHistoryStore.readAll(
                        tenantId, earliest.keySet(), spellings, LookbackRange.LIFETIME, snapshot::target)
                .on(database)
                .flatMap(sums -> {
                    Map<String, List<InteractionAggregate>> found = new HashMap<>();
                    List<String> late = new ArrayList<>();
                    sums.forEach((customer, history) -> {
                        if (history.lifetime().stream()
                                .allMatch(events -> events.last().isBefore(requireNonNull(earliest.get(customer))))) {
                            found.put(customer, new ArrayList<>(history.lifetime()));
                        } else {
                            late.add(customer);
                        }
                    });
                    return Mono.just(late)
                            .filter(customers -> !customers.isEmpty())
                            .flatMap(customers -> ContactHistoryStore.readEntries(
                                            tenantId, spellings.ofAll(customers), snapshot::target)
                                    .on(database))
                            .doOnNext(entries -> entries.forEach((customer, some) -> found.computeIfAbsent(
                                            spellings.plain(customer), unused -> new ArrayList<>())
                                    .addAll(some)))
                            .thenReturn(found);
                });
    }
}
