package dev.nextbest.common.job;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.JdbcTransaction;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.Page;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

/** Submits, reads and cancels jobs. */
public final class JobQueue {
    private static final int MAX_UNFINISHED = 20;

    private final JdbcTransactions jdbc;
    private final Clock clock;

    JobQueue(JdbcTransactions jdbc, Clock clock) {
        this.jdbc = jdbc;
        this.clock = clock;
    }

    /** Empty if the subject has an unfinished job already. */
    public Mono<Job> submit(Caller caller, JobRequest request) {
        return jdbc.transact(transaction -> submit(transaction, caller, request))
                .flatMap(Mono::justOrEmpty);
    }

    public Optional<Job> submit(JdbcTransaction transaction, Caller caller, JobRequest request) {
        if (count(transaction, Where.tenant(caller.tenantId()).and("kind = ? and finished_at is null", request.kind()))
                >= MAX_UNFINISHED) {
            throw ApiException.tooManyRequests(
                    "%d such jobs are waiting or running already. Try again when one has ended."
                            .formatted(MAX_UNFINISHED),
                    10);
        }
        Optional<Job> job = transaction.run(insert(caller, request)).stream().findFirst();
        job.ifPresent(
                made -> audit(transaction, caller, "start", made, Json.object().put("subjectId", request.subjectId())));
        return job;
    }

    /** For work that the service needs itself, and so is neither limited nor audited. It does nothing if the subject has an unfinished job. */
    public static Query<Boolean> ensuring(Caller caller, JobRequest request) {
        return insert(caller, request).map(jobs -> !jobs.isEmpty());
    }

    /** Lets a job that was given up go on from the state that it saved, with new attempts. Its subject must have no other job. */
    public static Query<Boolean> resuming(UUID tenantId, String subjectId) {
        return Where.tenant(tenantId)
                .and("subject_id = ?", subjectId)
                .query("update job set status = 'PENDING', attempts = 0, finished_at = null", "and status = 'FAILED'");
    }

    public Mono<Job> require(Where which, String id) {
        return jdbc.transact(transaction -> require(transaction, which, id));
    }

    /** Newest first. */
    public Mono<Page<Job>> page(Where which, int limit, @Nullable String cursor) {
        UUID before = StringUtils.hasText(cursor) ? Ids.parse(cursor).orElseThrow(Page::unknownCursor) : null;
        return jdbc.transact(transaction -> {
            long total = count(transaction, which);
            List<Job> jobs = transaction.run(which.and("id < ?", before)
                    .query("select * from job", "order by id desc limit :rows")
                    .bind("rows", limit + 1)
                    .list(Job::read));
            return Page.of(jobs, limit, total, job -> job.id().toString());
        });
    }

    /** One that has ended stays as it is. */
    public Mono<Job> cancel(Caller caller, Where which, String id) {
        return jdbc.transact(transaction -> {
            Job job = require(transaction, which, id);
            audit(transaction, caller, "cancel", job, Json.object());
            return transaction
                    .run(Query.of(
                                    "update job set status = 'CANCELLED', lease = null, finished_at = now() where id = :id and finished_at is null returning *")
                            .bind("id", job.id())
                            .list(Job::read))
                    .stream()
                    .findFirst()
                    .orElse(job);
        });
    }

    public static Where ofKind(Caller caller, String kind) {
        return Where.tenant(caller.tenantId()).and("kind = ?", kind);
    }

    private static Query<List<Job>> insert(Caller caller, JobRequest request) {
        UUID id = Ids.next();
        return Query.of("""
                        insert into job (id, tenant_id, kind, subject_id, caller, input, total, due_at)
                        values (:id, :tenant, :kind, :subject, :caller::json, :input::json, :total, :due)
                        on conflict do nothing returning *""")
                .bind("id", id)
                .bind("tenant", caller.tenantId())
                .bind("kind", request.kind())
                .bind("subject", requireNonNullElse(request.subjectId(), id.toString()))
                .bind("caller", Json.write(caller))
                .bind("input", Json.write(request.input()))
                .bind("total", request.total())
                .bind("due", requireNonNullElse(request.dueAt(), Instant.EPOCH))
                .list(Job::read);
    }

    private static Job require(JdbcTransaction transaction, Where which, String id) {
        return Ids.parse(id)
                .flatMap(uuid ->
                        transaction
                                .run(which.and("id = ?", uuid)
                                        .query("select * from job", "")
                                        .list(Job::read))
                                .stream()
                                .findFirst())
                .orElseThrow(() -> ApiException.notFound(
                        "There is no job or run with the id %s. One that ended long ago has been removed."
                                .formatted(Text.quote(id))));
    }

    private static long count(JdbcTransaction transaction, Where which) {
        return transaction
                .run(which.query("select count(*) as total from job", "").list(row -> Rows.number(row, "total")))
                .get(0);
    }

    private void audit(JdbcTransaction transaction, Caller caller, String action, Job job, ObjectNode details) {
        AuditEvent.Subject subject = new AuditEvent.Subject(job.kind(), job.id().toString(), null, null);
        transaction.runLast(AuditEvent.of(caller, AuditEvent.Category.DATA, action, subject)
                .withMetadata(details)
                .appending(clock));
    }
}
