package dev.nextbest.decisioning.state.consent;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.SecretCipher;
import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.CustomerTable;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.core.contacthistory.Consent;
import io.r2dbc.spi.Readable;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Stores and reads opt-outs. A customer's may stand under any spelling of their id, and after an erasure under its hash. */
@Component
public class OptOutStore {
    private final DatabaseClient database;
    private final IdHasher hasher;

    OptOutStore(DatabaseClient database, JdbcTransactions jdbc, ServiceSettings settings) {
        SecretCipher cipher = new SecretCipher(settings.encryptionKey());
        this.database = database;
        this.hasher = requireNonNull(
                jdbc.transact(transaction -> new IdHasher(cipher, transaction)).block());
    }

    /** By the plain spelling of each id. It has no entry for a customer who opted out of nothing. */
    public Query<Map<String, Consent>> readAll(UUID tenantId, Collection<String> customerIds, IdSpellings spellings) {
        Map<String, String> owners = new HashMap<>();
        customerIds.forEach(
                id -> namesOf(tenantId, id, spellings).forEach(name -> owners.put(name, spellings.plain(id))));
        return Query.of(
                        "select customer_id, channel from opt_out where tenant_id = :tenant and customer_id = any(:customers)")
                .bind("tenant", tenantId)
                .bind("customers", owners.keySet().toArray(String[]::new))
                .list(OptOutStore::optOut)
                .map(found -> found.stream()
                        .collect(Collectors.groupingBy(
                                optOut -> requireNonNull(owners.get(optOut.customerId())),
                                Collectors.mapping(
                                        OptOut::channel,
                                        Collectors.collectingAndThen(
                                                Collectors.toCollection(TreeSet<String>::new), Consent::new)))));
    }

    public Mono<Consent> read(UUID tenantId, String customerId, IdSpellings spellings) {
        return readAll(tenantId, List.of(customerId), spellings)
                .on(database)
                .map(found -> found.getOrDefault(spellings.plain(customerId), Consent.GIVEN));
    }

    /** Call it holding the customers' locks. */
    Mono<Void> change(UUID tenantId, List<OptOut> added, List<OptOut> lifted, IdSpellings spellings) {
        List<OptOut> liftedUnderEachName = lifted.stream()
                .flatMap(optOut -> namesOf(tenantId, optOut.customerId(), spellings)
                        .map(name -> new OptOut(name, optOut.channel())))
                .toList();
        return run("""
                        delete from opt_out where tenant_id = :tenant and customer_id = any(:customers)
                            and (customer_id, channel) in (select * from unnest(:customers, :channels))""", tenantId, liftedUnderEachName)
                .then(run(
                        "insert into opt_out select :tenant, * from unnest(:customers, :channels) on conflict do nothing",
                        tenantId,
                        added));
    }

    /** Copies the customer's opt-outs to the hash of their id, before an erasure removes those under the id. */
    public Mono<Void> keepUnderHash(Customer customer) {
        return hasher.hashToStore(customer)
                .on(database)
                .flatMap(hash -> CustomerTable.about(
                                database,
                                customer,
                                "insert into opt_out select tenant_id, :hash, channel from %s on conflict do nothing"
                                        .formatted(CustomerTable.rowsOf("opt_out")))
                        .bind("hash", hash)
                        .then());
    }

    /** Removes what an earlier erasure kept. */
    public Mono<Void> dropKept(Customer customer) {
        return Where.tenant(customer.tenantId())
                .and("customer_id = any(?)", hasher.hashesOf(customer).toArray(String[]::new))
                .query(database, "delete from opt_out", "")
                .then();
    }

    /** Without those of erased customers, which name nobody. */
    Where listed(UUID tenantId) {
        return Where.tenant(tenantId).and("customer_id not like ?", IdHasher.PREFIX + "%");
    }

    /** In the order of ids and channels. */
    Mono<List<OptOut>> after(Where where, OptOut last, int limit) {
        return where.query(
                        "select customer_id, channel from opt_out",
                        "and (customer_id, channel) > (:lastCustomer, :lastChannel) order by customer_id, channel limit "
                                + limit)
                .bind("lastCustomer", last.customerId())
                .bind("lastChannel", last.channel())
                .list(OptOutStore::optOut)
                .on(database);
    }

    Mono<Long> count(Where where) {
        return where.count(database, "opt_out");
    }

    private Stream<String> namesOf(UUID tenantId, String customerId, IdSpellings spellings) {
        return spellings.of(customerId).stream()
                .flatMap(id -> Stream.concat(Stream.of(id), hasher.hashesOf(new Customer(tenantId, id))));
    }

    private Mono<Void> run(String sql, UUID tenantId, List<OptOut> optOuts) {
        return optOuts.isEmpty()
                ? Mono.empty()
                : database.sql(sql)
                        .bind("tenant", tenantId)
                        .bind(
                                "customers",
                                optOuts.stream().map(OptOut::customerId).toArray(String[]::new))
                        .bind("channels", optOuts.stream().map(OptOut::channel).toArray(String[]::new))
                        .then();
    }

    private static OptOut optOut(Readable row) {
        return new OptOut(Rows.text(row, "customer_id"), Rows.text(row, "channel"));
    }
}
