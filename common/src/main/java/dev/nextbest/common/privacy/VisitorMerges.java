package dev.nextbest.common.privacy;

import dev.nextbest.common.event.VisitorMerged;
import dev.nextbest.common.storage.AdvisoryLock;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import io.r2dbc.spi.Readable;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.springframework.r2dbc.core.DatabaseClient;
import reactor.core.publisher.Mono;

/**
 * A service's record of which visitors were merged into which customers. A merge moves what is stored. Whatever stores a visitor's
 * record that may have been on its way meanwhile asks here whose it is.
 */
public final class VisitorMerges {
    /** The merges of some visitors. */
    public record Owners(Map<Customer, VisitorMerged> merges) {
        /** The key of the customer whose record it is now. */
        public String of(UUID tenantId, String customerKey, Instant receivedAt) {
            VisitorMerged merge = merges.get(new Customer(tenantId, customerKey));
            return merge == null || receivedAt.isAfter(merge.mergedAt()) ? customerKey : merge.customerId();
        }
    }

    private VisitorMerges() {}

    /** Keeps merges out until the transaction ends, so that the answer stays true. It asks nothing unless one of them is a visitor. */
    public static Mono<Owners> holdOwners(DatabaseClient database, Stream<Customer> customers) {
        List<Customer> visitors = visitorsAmong(customers);
        return holdOff(visitors.stream().map(Customer::tenantId))
                .on(database)
                .then(owners(visitors).on(database));
    }

    public static Owners holdOwners(JdbcTransaction transaction, Stream<Customer> customers) {
        List<Customer> visitors = visitorsAmong(customers);
        transaction.run(holdOff(visitors.stream().map(Customer::tenantId)));
        return transaction.run(owners(visitors));
    }

    /** Keeps these tenants' merges out until the transaction ends. */
    public static Query<Boolean> holdOff(Stream<UUID> tenants) {
        long[] numbers = tenants.mapToLong(UUID::hashCode).toArray();
        return numbers.length == 0 ? Query.NOTHING : AdvisoryLock.VISITOR_MERGES.share(LongStream.of(numbers));
    }

    /** For a merge: waits for the transactions that hold it off. */
    public static Query<Boolean> lock(Stream<UUID> tenants) {
        return AdvisoryLock.VISITOR_MERGES.take("", tenants.mapToLong(UUID::hashCode));
    }

    public static Query<Owners> owners(List<Customer> visitors) {
        if (visitors.isEmpty()) {
            return Query.answered(new Owners(Map.of()));
        }
        return Query.of("""
        select found.* from unnest(:tenants, :visitors) as wanted(tenant, key), lateral (
            select * from visitor_merge where tenant_id = wanted.tenant and visitor = wanted.key offset 0) found""")
                .bind("tenants", visitors.stream().map(Customer::tenantId).toArray(UUID[]::new))
                .bind("visitors", visitors.stream().map(Customer::id).toArray(String[]::new))
                .entries(row ->
                        Map.entry(new Customer(Rows.uuid(row, "tenant_id"), Rows.text(row, "visitor")), read(row)))
                .map(Owners::new);
    }

    /** Oldest first. */
    public static Query<List<VisitorMerged>> into(Customer customer) {
        return Where.tenant(customer.tenantId())
                .and("customer_id = ?", customer.id())
                .query("select * from visitor_merge", "order by merged_at, visitor")
                .list(VisitorMerges::read);
    }

    public static Query<Boolean> adding(UUID tenantId, VisitorMerged merge) {
        return Query.of(
                        "insert into visitor_merge values (:tenant, :visitor, :customer, :at) on conflict (tenant_id, visitor) do update set customer_id = excluded.customer_id, merged_at = excluded.merged_at")
                .bind("tenant", tenantId)
                .bind("visitor", merge.visitorKey())
                .bind("customer", merge.customerId())
                .bind("at", merge.mergedAt());
    }

    /** For an erasure. Returns how many merges went. A record of those visitors that is still on its way is then left out. */
    public static Mono<Long> erase(DatabaseClient database, ErasedCustomers erased, Customer customer) {
        return into(customer)
                .on(database)
                .flatMapIterable(Function.identity())
                .concatMap(
                        merge -> erased.note(new Customer(customer.tenantId(), merge.visitorKey()), merge.mergedAt()))
                .then(CustomerTable.about(database, customer, "delete from " + CustomerTable.rowsOf("visitor_merge"))
                        .fetch()
                        .rowsUpdated());
    }

    private static List<Customer> visitorsAmong(Stream<Customer> customers) {
        return customers
                .filter(customer -> Visitor.isKey(customer.id()))
                .distinct()
                .toList();
    }

    private static VisitorMerged read(Readable row) {
        return new VisitorMerged(
                Rows.text(row, "visitor"), Rows.text(row, "customer_id"), Rows.instant(row, "merged_at"));
    }
}
