package dev.nextbest.decisioning.recommend;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Session;
import dev.nextbest.decisioning.condition.Value;
import dev.nextbest.decisioning.contact.LedgerTable;
import dev.nextbest.decisioning.contact.OptOuts;
import dev.nextbest.decisioning.contact.UsageTable;
import dev.nextbest.decisioning.customer.DataRows;
import dev.nextbest.decisioning.customer.Profile;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.flow.Nodes;
import dev.nextbest.decisioning.ledger.Horizon;
import dev.nextbest.decisioning.ledger.Window;
import dev.nextbest.decisioning.training.LiveModels;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/** Reads what a batch of questions needs, with one query for each kind of state that is read at all. Only {@code enrich} takes one for each question. */
final class Sittings {

    private Sittings() {}

    static Sitting open(
            Session session,
            UUID tenantId,
            Snapshot snapshot,
            LiveModels.Editions models,
            List<Question> questions,
            Instant moment) {
        Set<String> customers = questions.stream().map(Question::customerId).collect(Collectors.toSet());
        return open(
                session,
                tenantId,
                snapshot,
                models,
                questions,
                session.run(DataRows.readProfiles(tenantId, snapshot.profileSchemaIds(), customers)),
                moment);
    }

    /** @param stored the profile of each question's customer */
    static Sitting open(
            Session session,
            UUID tenantId,
            Snapshot snapshot,
            LiveModels.Editions models,
            List<Question> questions,
            Map<String, Profile> stored,
            Instant moment) {
        ZonedDateTime now = moment.atZone(snapshot.zone());
        Set<String> customers = stored.keySet();
        IdentityHashMap<Question, Profile> profiles = new IdentityHashMap<>();
        for (Question question : questions) {
            profiles.put(
                    question,
                    session.run(enrich(
                            tenantId, question, requireNonNull(stored.get(question.customerId())), snapshot.zone())));
        }
        List<Window> windows = snapshot.ledgerWindows(now);
        return new Sitting(
                snapshot,
                models,
                now,
                profiles,
                session.run(OptOuts.readAll(tenantId, customers)),
                windows.isEmpty()
                        ? Map.of()
                        : session.run(LedgerTable.readAll(tenantId, customers, Horizon.of(windows), snapshot::target)),
                session.run(UsageTable.read(tenantId, snapshot.budgeted(), now.toLocalDate())));
    }

    private static Query<Profile> enrich(UUID tenantId, Question question, Profile profile, ZoneId zone) {
        Nodes.Enrich enrich = question.flow().enrich();
        Value key = enrich.schemaIds().isEmpty()
                ? null
                : question.facts(profile, zone).get(enrich.key());
        return key == null
                ? Query.answered(profile)
                : DataRows.readProfiles(tenantId, enrich.schemaIds(), List.of(key.text()))
                        .map(found -> profile.enrichedBy(requireNonNull(found.get(key.text()))));
    }
}
