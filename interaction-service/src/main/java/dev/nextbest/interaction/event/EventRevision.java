package dev.nextbest.interaction.event;

import dev.nextbest.common.storage.AdvisoryLock;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import java.util.UUID;
import java.util.stream.LongStream;

/** The {@link CustomerEvent#revision} that a tenant's new events get, which parts a metric's backfill from its live counting. */
final class EventRevision {
    private EventRevision() {}

    /** It stays the same until the transaction ends. */
    static long hold(JdbcTransaction transaction, UUID tenantId) {
        transaction.run(AdvisoryLock.EVENT_REVISION.share(LongStream.of(tenantId.hashCode())));
        return transaction
                .run(Where.tenant(tenantId)
                        .query("select coalesce(max(revision), 0) as revision from event_revision", "")
                        .list(row -> Rows.number(row, "revision")))
                .get(0);
    }

    /** Once this has committed, so has every event with a lower revision. */
    static boolean raise(JdbcTransaction transaction, UUID tenantId, long revision) {
        transaction.run(AdvisoryLock.EVENT_REVISION.take("", LongStream.of(tenantId.hashCode())));
        return transaction.run(Query.of(
                        "insert into event_revision as r values (:tenant, :revision) on conflict (tenant_id) do update set revision = greatest(r.revision, excluded.revision)")
                .bind("tenant", tenantId)
                .bind("revision", revision));
    }
}
