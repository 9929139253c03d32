package dev.nextbest.common.storage;

import java.util.stream.LongStream;

/**
 * Every advisory lock of the platform. All services may share one database, so no two have the same key, and a key
 * stays the same across releases, whose replicas run side by side.
 *
 * <p>There is one lock order. A transaction takes these locks in the order of this list, and the keys of one lock in
 * ascending order. It then writes the rows that others write too in this order: {@code response}, {@code ledger},
 * {@code enrolment}, {@code offer_usage}, {@code metric_buckets}. Within a table it goes by primary key.
 */
public enum AdvisoryLock {
    /** By service, for as long as the connection is open. */
    MIGRATIONS("4, hashtext(name)"),
    /** By consumer and partition number. */
    CONSUMER_PARTITIONS("hashtext(name), number::integer"),
    /** One for each service. Event handlers share it, and an erasure holds it alone. */
    ERASURES("'erased_customer'::regclass::oid::bigint"),
    /** By a hash of the tenant. What stores events shares it, and the start of a backfill holds it alone. */
    EVENT_REVISION("7, number::integer"),
    /** By a hash of the tenant, in each service. What stores a visitor's records shares it, and a merge holds it alone. */
    VISITOR_MERGES("'visitor_merge'::regclass::oid::integer, number::integer"),
    /** By a 64-bit hash of tenant and customer. */
    CUSTOMERS("number"),
    /** By tenant, as are the six below. */
    OFFER_BUDGETS("1, hashtext(name)"),
    DAILY_SUMS("2, hashtext(name)"),
    GOALS("6, hashtext(name)"),
    AUDIT_CHAIN("3, hashtext(name)"),
    TRAINER("5, hashtext(name)"),
    AI_BUDGETS("hashtextextended('ai-budget:' || name, 0)"),
    AI_UPLOADS("hashtextextended('ai-upload:' || name, 0)"),
    /** One for each service, while it starts. */
    ID_HASH_KEY("'id_hash_key'::regclass::oid::bigint"),
    /** By data schema. */
    SCHEMA_ROWS("hashtextextended(name, 0)"),
    /** One for each service. */
    OUTBOX_RELAY("'outbox'::regclass::oid::bigint");

    /** The arguments of PostgreSQL's lock functions, in terms of the columns {@code name} and {@code number}. */
    private final String key;

    AdvisoryLock(String key) {
        this.key = key;
    }

    /** Waits for the lock, and holds it until the transaction ends. */
    public Query<Boolean> take() {
        return take("");
    }

    public Query<Boolean> take(Object name) {
        return take(name, LongStream.of(0));
    }

    public Query<Boolean> take(Object name, LongStream numbers) {
        return call("count(pg_advisory_xact_lock(%s))", name, numbers);
    }

    /** As {@link #take()}, but together with other transactions that share it. */
    public Query<Boolean> share() {
        return share(LongStream.of(0));
    }

    public Query<Boolean> share(LongStream numbers) {
        return call("count(pg_advisory_xact_lock_shared(%s))", "", numbers);
    }

    /** Does not wait, and answers false while another transaction holds it. */
    public Query<Boolean> tryTake(Object name) {
        return call("pg_try_advisory_xact_lock(%s) as taken", name, LongStream.of(0))
                .list(row -> Rows.get(row, "taken", Boolean.class))
                .map(rows -> rows.get(0));
    }

    Query<Boolean> takeUntilDisconnected(Object name) {
        return call("pg_advisory_lock(%s)", name, LongStream.of(0));
    }

    private Query<Boolean> call(String function, Object name, LongStream numbers) {
        return Query.of("select " + function.replace("%s", key)
                        + " from (select :name::text as name, unnest(:numbers::bigint[]) as number) as given")
                .bind("name", name.toString())
                .bind("numbers", numbers.distinct().sorted().boxed().toArray(Long[]::new));
    }
}
