package dev.nextbest.decisioning.feedback;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Rows;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Stores and reads {@link Response}s. */
@Component
class Responses {
    private record Row(
            UUID occasion,
            String offer,
            String customer,
            Instant at,
            boolean orphan,
            boolean impression,
            Response record) {
        static Row of(Response response) {
            return new Row(
                    response.occasionId(),
                    response.progress().offerId(),
                    response.customerId(),
                    response.progress().shownAt(),
                    response.orphan() != null,
                    response.impression(),
                    response);
        }
    }

    /** @param before set to look for the latest impression up to then */
    private record Probe(
            UUID occasion,
            String offer,
            String customer,
            @Nullable Instant before) {
        static Probe of(Signal signal) {
            return new Probe(
                    signal.occasionId(),
                    signal.outcome().offerId(),
                    signal.outcome().customerId(),
                    signal.looksForImpression() ? signal.happenedAt() : null);
        }
    }

    private final DatabaseClient database;

    Responses(DatabaseClient database) {
        this.database = database;
    }

    /** Those that the signals may continue. */
    Mono<List<Response>> continuedBy(UUID tenantId, List<Signal> signals) {
        return database.sql("""
                        select found.record from json_to_recordset(:probes::json) as p(occasion uuid, offer text, customer text, before timestamptz), lateral (
                            (select record from response where p.before is null and tenant_id = :tenant and occasion_id = p.occasion and offer_id = p.offer)
                            union all
                            (select record from response where tenant_id = :tenant and customer_id = p.customer and offer_id = p.offer
                                and orphan and impression and shown_at <= p.before order by shown_at desc limit 1)) found""")
                .bind("tenant", tenantId)
                .bind("probes", Json.write(signals.stream().map(Probe::of).toList()))
                .map(row -> Json.MAPPER.readValue(Rows.text(row, "record"), Response.class))
                .all()
                .collectList();
    }

    Mono<Void> save(UUID tenantId, Collection<Response> responses) {
        if (responses.isEmpty()) {
            return Mono.empty();
        }
        return database.sql("""
                        insert into response select :tenant, * from json_to_recordset(:rows::json)
                            as r(occasion uuid, offer text, customer text, at timestamptz, orphan boolean, impression boolean, record json)
                        on conflict (tenant_id, occasion_id, offer_id) do update set record = excluded.record""")
                .bind("tenant", tenantId)
                .bind("rows", Json.write(responses.stream().map(Row::of).toList()))
                .then();
    }
}
