package dev.nextbest.interaction.attribution;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.Sha256;
import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Text;
import dev.nextbest.interaction.history.Interaction;
import io.r2dbc.spi.Readable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The conversions that are to be attributed, and the reversals that lower their values. */
@Component
public class ConversionStore {
    /** Of one customer's valued outcomes, only this many of the latest are set against each other. */
    private static final int MAX_NETTED = 2000;

    /** @param model "" for one that an outcome triggered */
    record Conversion(
            UUID tenantId, String customerId, String conversionId, String model, BigDecimal value, Instant occurredAt) {
        Conversion worth(BigDecimal otherValue) {
            return new Conversion(tenantId, customerId, conversionId, model, otherValue, occurredAt);
        }
    }

    private final DatabaseClient database;

    private final TransactionalOperator transactions;
    private final Outbox outbox;

    ConversionStore(DatabaseClient database, TransactionalOperator transactions, Outbox outbox) {
        this.transactions = transactions;
        this.outbox = outbox;
        this.database = database;
    }

    public Mono<Void> file(List<Interaction> outcomes) {
        return save(outcomes.stream()
                .map(outcome -> new Conversion(
                        outcome.tenantId(),
                        outcome.customerId(),
                        outcome.id().toString(),
                        "",
                        requireNonNullElse(outcome.conversionValue(), BigDecimal.ZERO),
                        outcome.timestamp()))
                .toList());
    }

    /** One that a user asked for. Its entry has a hash in place of the ids, which may be personal. */
    Mono<Void> keep(Caller caller, Conversion conversion, Instant now) {
        String id = Sha256.hex(conversion.tenantId() + ":" + conversion.customerId() + ":" + conversion.conversionId());
        AuditEvent entry = AuditEvent.of(
                        caller,
                        AuditEvent.Category.DATA,
                        "create",
                        new AuditEvent.Subject("attribution", id, null, null))
                .withChange(
                        null,
                        Json.object().put("model", conversion.model()).put("conversionValue", conversion.value()));
        return save(List.of(conversion))
                .then(outbox.append(entry.toMessage(now)))
                .as(transactions::transactional);
    }

    private Mono<Void> save(List<Conversion> conversions) {
        if (conversions.isEmpty()) {
            return Mono.empty();
        }
        return database.sql("""
                        insert into conversion
                        select * from json_to_recordset(:rows::json)
                            as c("tenantId" uuid, "customerId" text, "conversionId" text, model text, value numeric, "occurredAt" timestamptz)
                        on conflict on constraint conversion_pkey do update set value = excluded.value, occurred_at = excluded.occurred_at""").bind("rows", Json.write(conversions)).then();
    }

    /** A triggered conversion counts as one of the given model, unless that very attribution was also asked for. */
    Where matching(
            UUID tenantId,
            @Nullable String customerId,
            @Nullable AttributionModel model,
            AttributionModel forTriggered) {
        return Where.tenant(tenantId)
                .and("customer_id = ?", Customer.wantedId(customerId))
                .and("(model <> '' or value >= ?)", 0)
                .and("model in ('', ?)", model == null ? null : Text.lower(model))
                .and("""
                        (model <> '' or not exists (select from conversion asked where (asked.tenant_id, asked.customer_id, asked.conversion_id, asked.model)
                            = (conversion.tenant_id, conversion.customer_id, conversion.conversion_id, ?)))""", Text.lower(forTriggered));
    }

    Mono<Long> count(Where where) {
        return where.count(database, "conversion");
    }

    Mono<List<Conversion>> newestFirst(Where where, long offset, int limit) {
        return where.query(
                        database,
                        "select * from conversion",
                        "order by occurred_at desc, conversion_id, model offset :offset limit :limit")
                .bind("offset", offset)
                .bind("limit", limit)
                .map(ConversionStore::conversion)
                .all()
                .collectList();
    }

    /** With what the customer's reversals have left of the outcome's value. Another value, which a user gave, stays as it is. */
    Mono<Conversion> net(Conversion conversion) {
        return Where.tenant(conversion.tenantId())
                .and("customer_id = ?", conversion.customerId())
                .query(
                        database,
                        "select * from (select * from conversion",
                        "and model = '' and value <> 0 order by occurred_at desc limit %d) latest order by occurred_at, value desc, conversion_id"
                                .formatted(MAX_NETTED))
                .map(ConversionStore::conversion)
                .all()
                .collectList()
                .filter(valued -> valued.stream()
                        .anyMatch(outcome -> outcome.conversionId().equals(conversion.conversionId())
                                && outcome.value().compareTo(conversion.value()) == 0))
                .publishOn(Schedulers.parallel())
                .map(valued -> conversion.worth(
                        Reversals.net(valued).getOrDefault(conversion.conversionId(), conversion.value())))
                .defaultIfEmpty(conversion);
    }

    private static Conversion conversion(Readable row) {
        return new Conversion(
                Rows.uuid(row, "tenant_id"),
                Rows.text(row, "customer_id"),
                Rows.text(row, "conversion_id"),
                Rows.text(row, "model"),
                Rows.get(row, "value", BigDecimal.class),
                Rows.instant(row, "occurred_at"));
    }
}
