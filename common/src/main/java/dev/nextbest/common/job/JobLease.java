package dev.nextbest.common.job;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.storage.Query;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;

/** One replica's time on a job. Only the holder of the lease can save, so two never both count the same work. */
public final class JobLease {
    /** The job was cancelled, or another replica has it. */
    static final class Lost extends RuntimeException {
        Lost() {
            super(null, null, false, false);
        }
    }

    private final Job job;
    private final UUID lease;
    private final JdbcTransactions jdbc;

    JobLease(Job job, UUID lease, JdbcTransactions jdbc) {
        this.job = job;
        this.lease = lease;
        this.jdbc = jdbc;
    }

    public Job job() {
        return job;
    }

    public void save(Object state, long done, long total) {
        save(state, done, total, List.of());
    }

    /**
     * For a job that begins again after a failure. Unlike {@link #save}, this does not renew its attempts, or one that always
     * fails halfway would never be given up.
     */
    public void reportProgress(long done, long total) {
        if (!Boolean.TRUE.equals(
                jdbc.query(update("done = :done, total = :total", Map.of("done", done, "total", total)))
                        .block())) {
            throw new Lost();
        }
    }

    /** @param alongside committed together with the state */
    public void save(Object state, long done, long total, List<Query<Boolean>> alongside) {
        saveWith(state, done, total, transaction -> alongside.forEach(transaction::runLast));
    }

    /** @param alongside runs in the transaction that saves the state */
    public void saveWith(Object state, long done, long total, Consumer<JdbcTransaction> alongside) {
        jdbc.transact(transaction -> {
                    if (!transaction.run(update(
                            "state = :state::json, done = :done, total = :total, attempts = 0",
                            Map.of("state", Json.write(state), "done", done, "total", total)))) {
                        throw new Lost();
                    }
                    alongside.accept(transaction);
                    return true;
                })
                .block();
    }

    /** False if the lease is lost. */
    Query<Boolean> update(String changes, Map<String, Object> values) {
        Query<Boolean> query = Query.of("update job set " + changes + " where id = :id and lease = :lease returning 1")
                .bind("id", job.id())
                .bind("lease", lease);
        values.forEach(query::bind);
        return query.list(row -> true).map(rows -> !rows.isEmpty());
    }
}
