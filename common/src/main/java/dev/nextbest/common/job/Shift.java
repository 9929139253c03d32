package dev.nextbest.common.job;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Sessions;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** One replica's time on a job. Only the holder of the lease can save, so two never both count the same work. */
public final class Shift {
    /** The job was cancelled, or another replica has it. */
    static final class Over extends RuntimeException {
        Over() {
            super(null, null, false, false);
        }
    }

    private final Job job;
    private final UUID lease;
    private final Sessions sessions;

    Shift(Job job, UUID lease, Sessions sessions) {
        this.job = job;
        this.lease = lease;
        this.sessions = sessions;
    }

    public Job job() {
        return job;
    }

    public void save(Object state, long done, long total) {
        save(state, done, total, List.of());
    }

    /** @param alongside committed together with the state */
    public void save(Object state, long done, long total, List<Query<Boolean>> alongside) {
        sessions.transact(session -> {
                    if (!session.run(update(
                            "state = :state::json, done = :done, total = :total, attempts = 0",
                            Map.of("state", Json.write(state), "done", done, "total", total)))) {
                        throw new Over();
                    }
                    alongside.forEach(session::runLast);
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
