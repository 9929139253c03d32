package dev.nextbest.decisioning.recommend;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.storage.Session;
import dev.nextbest.decisioning.contact.LedgerTable;
import dev.nextbest.decisioning.contact.UsageTable;
import dev.nextbest.decisioning.customer.DataRows;
import dev.nextbest.decisioning.customer.Profile;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.ledger.Consent;
import dev.nextbest.decisioning.ledger.Horizon;
import dev.nextbest.decisioning.ledger.Ledger;
import dev.nextbest.decisioning.ledger.Tally;
import dev.nextbest.decisioning.ledger.Usage;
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

/** Puts logged decisions back into their moments. A record holds only as much history as the policies of its day read, so that is rebuilt from the ledger. */
final class Hindsight {

    private final Session session;
    private final UUID tenantId;
    private final List<DecisionRecord> decisions;
    private final LiveModels.Editions models;
    private final Instant now;

    /** What one setup needs of all the customers. */
    private record Side(Setup setup, Map<String, List<Tally>> histories, Map<String, Usage> usage) {}

    Hindsight(Session session, UUID tenantId, List<DecisionRecord> decisions, LiveModels.Editions models, Instant now) {
        this.session = session;
        this.tenantId = tenantId;
        this.decisions = decisions;
        this.models = models;
        this.now = now;
    }

    Stream<List<Hearing>> hear(List<Setup> setups) {
        Set<String> customers = decisions.stream()
                .map(decision -> decision.reply().customerId())
                .collect(Collectors.toSet());
        Map<String, Profile> stored = session.run(
                DataRows.readProfiles(tenantId, setups.get(0).snapshot().profileSchemaIds(), customers));
        List<Side> sides = setups.stream()
                .map(setup -> new Side(
                        setup,
                        session.run(LedgerTable.readEntries(tenantId, customers, setup.snapshot()::target)),
                        session.run(UsageTable.read(
                                tenantId,
                                setup.snapshot().budgeted(),
                                LocalDate.ofInstant(now, setup.snapshot().zone())))))
                .toList();
        return decisions.stream().flatMap(logged -> {
            Profile today = requireNonNull(stored.get(logged.reply().customerId()));
            Profile then = new Profile(
                    today.customerId(),
                    logged.inputs().profile(),
                    logged.reply().meta().knownCustomer() ? today.schemaIds() : List.of());
            try {
                return Stream.of(
                        sides.stream().map(side -> hear(side, logged, then)).toList());
            } catch (ApiException gone) {
                return Stream.empty();
            }
        });
    }

    private Hearing hear(Side side, DecisionRecord logged, Profile profile) {
        Snapshot snapshot = side.setup().snapshot();
        Question question = side.setup().ask(logged.inputs().request());
        Instant decidedAt = logged.reply().meta().decidedAt();
        ZonedDateTime then = decidedAt.atZone(snapshot.zone());
        List<Tally> earlier = side.histories().getOrDefault(profile.customerId(), List.of()).stream()
                .filter(entry -> entry.last().isBefore(decidedAt))
                .toList();
        Ledger ledger = new Ledger(
                Horizon.total(earlier.stream()),
                Horizon.of(snapshot.ledgerWindows(then)).recent(earlier.stream()));
        IdentityHashMap<Question, Profile> profiles = new IdentityHashMap<>();
        profiles.put(question, profile);
        return new Sitting(
                        snapshot,
                        models,
                        then,
                        profiles,
                        Map.of(profile.customerId(), new Consent(logged.inputs().optedOut())),
                        Map.of(profile.customerId(), ledger),
                        side.usage())
                .hear(question, logged.seed());
    }
}
