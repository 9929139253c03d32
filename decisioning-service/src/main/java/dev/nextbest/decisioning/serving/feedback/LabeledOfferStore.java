package dev.nextbest.decisioning.serving.feedback;

import dev.nextbest.common.event.GoalConversion;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.decisioning.serving.recommend.DecisionRecord;
import dev.nextbest.decisioning.training.LabeledOffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Stores and reads {@link LabeledOffer}s. */
@Component
class LabeledOfferStore {
    /** Timestamps may be cut to seconds. More slack would credit a decision that followed the purchase, as on the page after it. */
    private static final Duration TIMESTAMP_PRECISION = Duration.ofSeconds(1);

    /** A decision of an uplift flow, and whether its goal has been reached so far. */
    record Treatment(DecisionRecord decision, LabeledOffer response) {}

    private record GoalProbe(String customer, String subject, Instant since, Instant until) {}

    /** @param before set to look for the latest impression up to then */
    private record Probe(
            UUID occasion,
            String offer,
            String customer,
            @Nullable Instant before) {
        static Probe of(LabeledOutcome labeled) {
            return new Probe(
                    labeled.occasionId(),
                    labeled.outcome().offerId(),
                    labeled.outcome().customerId(),
                    labeled.looksForImpression() ? labeled.happenedAt() : null);
        }
    }

    private final DatabaseClient database;

    LabeledOfferStore(DatabaseClient database) {
        this.database = database;
    }

    /** Those that the outcomes may continue. */
    Mono<List<LabeledOffer>> continuedBy(UUID tenantId, List<LabeledOutcome> labeledOutcomes) {
        return database.sql("""
                        select found.record from json_to_recordset(:probes::json) as p(occasion uuid, offer text, customer text, before timestamptz), lateral (
                            (select record from response where p.before is null and tenant_id = :tenant and occasion_id = p.occasion and offer_id = p.offer)
                            union all
                            (select record from response where tenant_id = :tenant and customer_id = p.customer and offer_id = p.offer
                                and orphan and impression and shown_at <= p.before order by shown_at desc limit 1)) found""")
                .bind("tenant", tenantId)
                .bind(
                        "probes",
                        Json.write(labeledOutcomes.stream().map(Probe::of).toList()))
                .map(row -> Json.MAPPER.readValue(Rows.text(row, "record"), LabeledOffer.class))
                .all()
                .collectList();
    }

    /** By position in the list, the customer's latest before each conversion and within its goal's window. */
    Mono<Map<Integer, Treatment>> treatmentsBefore(UUID tenantId, List<GoalConversion> conversions) {
        List<GoalProbe> probes = conversions.stream()
                .map(one -> new GoalProbe(
                        one.customerKey(),
                        LabeledOffer.subjectOf(one.goalId()),
                        one.asOutcome().happenedAt().minusSeconds(one.windowSeconds()),
                        Collections.min(List.of(one.timestamp().plus(TIMESTAMP_PRECISION), one.receivedAt()))))
                .toList();
        return database.sql("""
                select n, found.*
                from rows from (json_to_recordset(:probes::json) as (customer text, subject text, since timestamptz, until timestamptz))
                     with ordinality as p(customer, subject, since, until, n),
                lateral (
                    select d.record as decision, r.record as response
                    from decision d,
                         lateral (select record from response where tenant_id = :tenant and occasion_id = d.id and offer_id = p.subject offset 0) r
                    where d.tenant_id = :tenant and d.customer_id = p.customer and decided_at between p.since and p.until
                    order by decided_at desc limit 1) found""")
                .bind("tenant", tenantId)
                .bind("probes", Json.write(probes))
                .map(row -> Map.entry(
                        (int) Rows.number(row, "n") - 1,
                        new Treatment(
                                DecisionRecord.unpack(Rows.get(row, "decision", byte[].class)),
                                Json.MAPPER.readValue(Rows.text(row, "response"), LabeledOffer.class))))
                .all()
                .collectMap(Map.Entry::getKey, Map.Entry::getValue);
    }

    Mono<Void> add(UUID tenantId, Collection<LabeledOffer> responses) {
        return LabeledOffer.rows(tenantId, responses).send(database);
    }

    Mono<Void> replace(UUID tenantId, Collection<LabeledOffer> responses) {
        if (responses.isEmpty()) {
            return Mono.empty();
        }
        return database.sql("""
                        update response set record = changed.record from unnest(:occasions, :offers, :records) as changed(occasion, offer, record)
                        where tenant_id = :tenant and occasion_id = any(:occasions) and occasion_id = changed.occasion and offer_id = changed.offer""")
                .bind("tenant", tenantId)
                .bind(
                        "occasions",
                        responses.stream().map(LabeledOffer::occasionId).toArray(UUID[]::new))
                .bind(
                        "offers",
                        responses.stream()
                                .map(response -> response.key().subject())
                                .toArray(String[]::new))
                .bind("records", responses.stream().map(Json::write).toArray(String[]::new))
                .then();
    }
}
