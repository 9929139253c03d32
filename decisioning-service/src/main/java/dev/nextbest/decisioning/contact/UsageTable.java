package dev.nextbest.decisioning.contact;

import dev.nextbest.common.storage.Rows;
import dev.nextbest.decisioning.ledger.Usage;
import io.r2dbc.spi.Readable;
import java.time.LocalDate;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Stores and reads what each offer has used up over all customers. */
@Component
public class UsageTable {
    private record Day(UUID tenantId, LocalDate day, String offerId) {}

    private final DatabaseClient database;

    UsageTable(DatabaseClient database) {
        this.database = database;
    }

    public Mono<Void> lockBudgets(UUID tenantId) {
        return database.sql("select pg_advisory_xact_lock(1, hashtext(:tenant))")
                .bind("tenant", tenantId.toString())
                .then();
    }

    public Mono<Map<String, Usage>> read(UUID tenantId, Collection<String> offerIds, LocalDate today) {
        return database.sql("""
                        select offer_id, day = 'infinity' as total, contacts, conversions, spent_cents from offer_usage
                        where tenant_id = :tenant and day in (:today, 'infinity') and offer_id = any(:offers)""")
                .bind("tenant", tenantId)
                .bind("today", today)
                .bind("offers", offerIds.toArray(String[]::new))
                .map(row -> Map.entry(Rows.text(row, "offer_id"), usage(row)))
                .all()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, Usage::plus));
    }

    Mono<Void> add(List<Contact> contacts) {
        Map<Day, Usage.Amounts> used = contacts.stream()
                .filter(contact -> !contact.used().equals(Usage.Amounts.ZERO))
                .collect(Collectors.toMap(
                        contact -> new Day(
                                contact.tenantId(),
                                contact.day(),
                                contact.tally().target().offerId()),
                        Contact::used,
                        Usage.Amounts::plus));
        if (used.isEmpty()) {
            return Mono.empty();
        }
        return database.sql("""
                        insert into offer_usage as u
                        select tenant, period, offer, sum(contacts), sum(conversions), sum(cents)
                        from unnest(:tenants, :days, :offers, :contacts, :conversions, :cents) as g(tenant, day, offer, contacts, conversions, cents),
                            unnest(array[day::date, 'infinity']) as period
                        group by 1, 2, 3 order by 1, 2, 3
                        on conflict (tenant_id, day, offer_id) do update set contacts = u.contacts + excluded.contacts,
                            conversions = u.conversions + excluded.conversions, spent_cents = u.spent_cents + excluded.spent_cents""")
                .bind("tenants", used.keySet().stream().map(Day::tenantId).toArray(UUID[]::new))
                .bind(
                        "days",
                        used.keySet().stream().map(day -> day.day().toString()).toArray(String[]::new))
                .bind("offers", used.keySet().stream().map(Day::offerId).toArray(String[]::new))
                .bind(
                        "contacts",
                        used.values().stream().map(Usage.Amounts::contacts).toArray(Long[]::new))
                .bind(
                        "conversions",
                        used.values().stream().map(Usage.Amounts::conversions).toArray(Long[]::new))
                .bind(
                        "cents",
                        used.values().stream().map(Usage.Amounts::spentCents).toArray(Long[]::new))
                .then();
    }

    private static Usage usage(Readable row) {
        Usage.Amounts amounts = new Usage.Amounts(
                Rows.number(row, "contacts"), Rows.number(row, "conversions"), Rows.number(row, "spent_cents"));
        return Rows.get(row, "total", Boolean.class)
                ? new Usage(Usage.Amounts.ZERO, amounts)
                : new Usage(amounts, Usage.Amounts.ZERO);
    }
}
