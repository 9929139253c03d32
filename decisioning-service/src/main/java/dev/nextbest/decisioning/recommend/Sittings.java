package dev.nextbest.decisioning.recommend;

import static java.util.Objects.requireNonNull;

import dev.nextbest.decisioning.condition.Value;
import dev.nextbest.decisioning.contact.LedgerTable;
import dev.nextbest.decisioning.contact.OptOuts;
import dev.nextbest.decisioning.contact.UsageTable;
import dev.nextbest.decisioning.customer.DataRows;
import dev.nextbest.decisioning.customer.Profile;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.flow.Nodes;
import dev.nextbest.decisioning.ledger.Horizon;
import dev.nextbest.decisioning.ledger.Ledger;
import dev.nextbest.decisioning.ledger.Usage;
import dev.nextbest.decisioning.ledger.Window;
import dev.nextbest.decisioning.training.LiveModels;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Reads what a batch of questions needs, with one query for each kind of state that is read at all. Only {@code enrich} takes one for each question. */
@Component
class Sittings {
    private final DataRows rows;
    private final OptOuts optOuts;
    private final LedgerTable ledger;

    private final UsageTable usageTable;

    Sittings(DataRows rows, OptOuts optOuts, LedgerTable ledger, UsageTable usageTable) {
        this.usageTable = usageTable;
        this.rows = rows;
        this.optOuts = optOuts;
        this.ledger = ledger;
    }

    Mono<Sitting> open(
            UUID tenantId, Snapshot snapshot, LiveModels.Editions models, List<Question> questions, Instant moment) {
        ZonedDateTime now = moment.atZone(snapshot.zone());
        Set<String> customers = questions.stream().map(Question::customerId).collect(Collectors.toSet());
        List<Window> windows = snapshot.ledgerWindows(now);
        Mono<Map<String, Ledger>> ledgers = windows.isEmpty()
                ? Mono.just(Map.of())
                : ledger.read(tenantId, customers, Horizon.of(windows), snapshot::target);
        Mono<Map<String, Usage>> usage = snapshot.budgeted().isEmpty()
                ? Mono.just(Map.of())
                : usageTable.read(tenantId, snapshot.budgeted(), now.toLocalDate());
        Mono<Map<Question, Profile>> profiles = rows.profiles(tenantId, snapshot.profileSchemaIds(), customers)
                .flatMap(found -> Flux.fromIterable(questions)
                        .concatMap(question -> enriched(
                                        tenantId,
                                        question,
                                        requireNonNull(found.get(question.customerId())),
                                        snapshot.zone())
                                .map(profile -> Map.entry(question, profile)))
                        .collectMap(Map.Entry::getKey, Map.Entry::getValue, java.util.IdentityHashMap::new));
        return Mono.zip(profiles, optOuts.read(tenantId, customers), ledgers, usage)
                .map(state ->
                        new Sitting(snapshot, models, now, state.getT1(), state.getT2(), state.getT3(), state.getT4()));
    }

    private Mono<Profile> enriched(UUID tenantId, Question question, Profile profile, ZoneId zone) {
        Nodes.Enrich enrich = question.flow().enrich();
        Value key = enrich.schemaIds().isEmpty()
                ? null
                : question.facts(profile, zone).get(enrich.key());
        return key == null
                ? Mono.just(profile)
                : rows.profiles(tenantId, enrich.schemaIds(), List.of(key.text()))
                        .map(found -> profile.enrichedBy(requireNonNull(found.get(key.text()))));
    }
}
