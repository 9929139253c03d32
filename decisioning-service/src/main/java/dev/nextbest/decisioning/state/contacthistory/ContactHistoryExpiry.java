package dev.nextbest.decisioning.state.contacthistory;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.storage.AdvisoryLock;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.LookbackRange;
import dev.nextbest.decisioning.core.contacthistory.Target;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** Removes a tenant's single contact history entries from before a cut-off. They stay in the totals, so lifetime caps still count them. */
public record ContactHistoryExpiry(UUID tenantId, Instant cutoff) {

    private static final int CUSTOMERS_AT_ONCE = 2000;

    /** Packed entries begin with a byte of flags and the first one's time, and on a page the first is the oldest. */
    private static final String BEGINS_BEFORE_CUTOFF = "length(%1$s) > 0 and substring(%1$s from 2 for 8) < :cutoff";

    /** @param last the customer to go on after; empty at the end */
    public record Step(Optional<String> last, long removed) {}

    private record Row(
            String customer,
            List<InteractionAggregate> entries,
            List<InteractionAggregate> totals,
            List<InteractionAggregate> expired) {}

    private record Rewritten(String customer, String entries, String totals, String expired) {}

    private record Page(String customer, Instant last, String entries) {}

    /** Deals with the next customers, in the order of their ids. */
    public Step run(JdbcTransaction transaction, String after) {
        transaction.run(AdvisoryLock.ERASURES.share());
        List<Map.Entry<String, Boolean>> scanned = transaction.run(scan(after));
        List<Row> rows = transaction.run(
                lock(scanned.stream().filter(Map.Entry::getValue).map(Map.Entry::getKey)));
        Map<String, List<InteractionAggregate>> paged =
                transaction.run(takePages(rows.stream().map(Row::customer)));
        List<Rewritten> rewritten = new ArrayList<>();
        List<Page> pages = new ArrayList<>();
        long removed = 0;
        for (Row row : rows) {
            List<InteractionAggregate> ofPages = paged.getOrDefault(row.customer(), List.of());
            rewritten.add(rewrite(row, ofPages));
            pageOf(row.customer(), kept(ofPages)).ifPresent(pages::add);
            removed += Stream.concat(old(row.entries()), old(ofPages)).count();
        }
        transaction.runLast(rows.isEmpty() ? Query.NOTHING : write(rewritten, pages));
        transaction.runLast(forgetVisitors(
                rows.stream().map(Row::customer).filter(Visitor::isKey).toArray(String[]::new)));
        return new Step(
                scanned.size() < CUSTOMERS_AT_ONCE
                        ? Optional.empty()
                        : Optional.of(scanned.get(scanned.size() - 1).getKey()),
                removed);
    }

    /** The entries of pages are in the totals already, and the open ones are not. */
    private Rewritten rewrite(Row row, List<InteractionAggregate> ofPages) {
        return new Rewritten(
                row.customer(),
                ContactHistoryStore.base64(kept(row.entries())),
                ContactHistoryStore.base64(
                        LookbackRange.total(Stream.concat(row.totals().stream(), old(row.entries())))),
                ContactHistoryStore.base64(LookbackRange.total(
                        Stream.concat(row.expired().stream(), Stream.concat(old(row.entries()), old(ofPages))))));
    }

    private static Optional<Page> pageOf(String customer, List<InteractionAggregate> entries) {
        List<InteractionAggregate> sorted = entries.stream()
                .sorted(Comparator.comparing(InteractionAggregate::last))
                .toList();
        return sorted.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        new Page(customer, sorted.get(sorted.size() - 1).last(), ContactHistoryStore.base64(sorted)));
    }

    private Stream<InteractionAggregate> old(List<InteractionAggregate> entries) {
        return entries.stream().filter(entry -> entry.last().isBefore(cutoff));
    }

    private List<InteractionAggregate> kept(List<InteractionAggregate> entries) {
        return entries.stream().filter(entry -> !entry.last().isBefore(cutoff)).toList();
    }

    private Query<List<Map.Entry<String, Boolean>>> scan(String after) {
        return bound("""
                        select customer_id, (%s) or exists (
                            select from ledger_page p where p.tenant_id = :tenant and p.customer_id = l.customer_id and %s) as due
                        from ledger l where tenant_id = :tenant and customer_id > :after order by customer_id limit :most""".formatted(
                        BEGINS_BEFORE_CUTOFF.formatted("l.entries"), BEGINS_BEFORE_CUTOFF.formatted("p.entries")))
                .bind("after", after)
                .bind("most", CUSTOMERS_AT_ONCE)
                .list(row -> Map.entry(Rows.text(row, "customer_id"), Rows.get(row, "due", Boolean.class)));
    }

    /** A row that another transaction is writing is left to the next round. */
    private Query<List<Row>> lock(Stream<String> customers) {
        return bound(
                        "select * from ledger where tenant_id = :tenant and customer_id = any(:customers) for update skip locked")
                .bind("customers", customers.toArray(String[]::new))
                .list(row -> new Row(
                        Rows.text(row, "customer_id"),
                        ContactHistoryStore.aggregates(row, "entries", Target::of),
                        ContactHistoryStore.aggregates(row, "totals", Target::of),
                        ContactHistoryStore.aggregates(row, "expired", Target::of)));
    }

    private Query<Map<String, List<InteractionAggregate>>> takePages(Stream<String> customers) {
        return bound("""
                        with taken as (delete from ledger_page where tenant_id = :tenant and customer_id = any(:customers) and %s returning *)
                        select customer_id, string_agg(entries, '') as entries from taken group by customer_id""".formatted(BEGINS_BEFORE_CUTOFF.formatted("entries")))
                .bind("customers", customers.toArray(String[]::new))
                .entries(row -> Map.entry(
                        Rows.text(row, "customer_id"), ContactHistoryStore.aggregates(row, "entries", Target::of)));
    }

    private Query<Boolean> write(List<Rewritten> rows, List<Page> pages) {
        return bound("""
                        with pages as (
                            insert into ledger_page select :tenant, customer, last, decode(entries, 'base64')
                            from json_to_recordset(:pages::json) as p(customer text, last timestamptz, entries text))
                        update ledger set entries = decode(r.entries, 'base64'), totals = decode(r.totals, 'base64'), expired = decode(r.expired, 'base64')
                        from json_to_recordset(:rows::json) as r(customer text, entries text, totals text, expired text)
                        where tenant_id = :tenant and customer_id = r.customer""").bind("pages", Json.write(pages)).bind("rows", Json.write(rows));
    }

    /** Most visitors never come back, so their totals go with their last entry. */
    private Query<Boolean> forgetVisitors(String[] visitors) {
        return visitors.length == 0 ? Query.NOTHING : bound("""
        delete from ledger l where tenant_id = :tenant and customer_id = any(:visitors) and length(entries) = 0
            and not exists (select from ledger_page where tenant_id = :tenant and customer_id = l.customer_id)""").bind("visitors", visitors);
    }

    private Query<Boolean> bound(String sql) {
        return Query.of(sql)
                .bind("tenant", tenantId)
                .bind(
                        "cutoff",
                        ByteBuffer.allocate(Long.BYTES)
                                .putLong(Math.max(0, cutoff.toEpochMilli()))
                                .array());
    }
}
