package dev.nextbest.decisioning.ingest.pipeline;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.job.Job;
import dev.nextbest.common.job.JobLease;
import dev.nextbest.common.job.JobRequest;
import dev.nextbest.common.job.JobWorker;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import dev.nextbest.decisioning.ingest.connector.Connector;
import dev.nextbest.decisioning.ingest.connector.ConnectorCredentials;
import dev.nextbest.decisioning.ingest.connector.ConnectorOpener;
import dev.nextbest.decisioning.ingest.connector.ConnectorSource;
import dev.nextbest.decisioning.state.profile.DataRowStore;
import dev.nextbest.decisioning.state.profile.RowAudit;
import dev.nextbest.decisioning.state.profile.RowWriter;
import dev.nextbest.decisioning.state.profile.SchemaEvolver;
import dev.nextbest.files.table.Interrupts;
import dev.nextbest.files.value.ExportArtifact;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.springframework.context.annotation.Bean;
import org.springframework.stereotype.Component;
import org.springframework.transaction.reactive.TransactionalOperator;
import tools.jackson.databind.node.ObjectNode;

/**
 * Runs a pipeline, a batch of rows at a time. Storing a row twice is harmless, so a run that is taken up again starts
 * over, or for Kafka goes on from the positions that it saved after its last batch.
 */
@Component
class PipelineRunner {
    static final String ONCE = "pipeline_run";
    static final String CONTINUOUS = "pipeline_stream";

    /** A continuous run then ends and the next begins, which gives it a history and finds new partitions. */
    private static final Duration STREAM_SPAN = Duration.ofMinutes(30);

    private static final Duration MAX_WAIT = Duration.ofMillis(500);

    /** All that a run depends on. */
    private record Parts(Entity<DataPipeline> pipeline, Connector connector, Entity<DataSchema> schema, ZoneId zone) {
        static Optional<Parts> in(Catalog catalog, String pipelineId) {
            return catalog.findLive(DataPipeline.class, pipelineId)
                    .map(pipeline -> new Parts(
                            pipeline,
                            catalog.require(Connector.class, pipeline.spec().connectorId(), true)
                                    .spec(),
                            catalog.require(DataSchema.class, pipeline.spec().schemaId(), true),
                            TenantSettings.in(catalog).zone()));
        }

        /** Positions in another topic, or for another schema, mean nothing. */
        String source() {
            return connector.config().path("topic").asString("") + " "
                    + pipeline.spec().connectorId() + " " + schema.id();
        }
    }

    /** A pipeline has one run at a time. */
    static JobRequest request(String kind, String pipelineId) {
        return JobRequest.of(kind, Map.of("pipelineId", pipelineId)).withSubject(pipelineId);
    }

    private record Worker(String kind, int atOnce, PipelineRunner runs) implements JobWorker {
        @Override
        public void run(JobLease lease) throws InterruptedException {
            runs.run(lease);
        }
    }

    private final SchemaEvolver evolver;
    private final RowWriter writer;
    private final CatalogStore store;
    private final ConnectorOpener connections;
    private final DataRowStore rows;
    private final TransactionalOperator transactions;
    private final Outbox outbox;
    private final JdbcTransactions jdbc;
    private final Clock clock;

    PipelineRunner(
            SchemaEvolver evolver,
            RowWriter writer,
            CatalogStore store,
            ConnectorOpener connections,
            DataRowStore rows,
            TransactionalOperator transactions,
            Outbox outbox,
            JdbcTransactions jdbc,
            Clock clock) {
        this.evolver = evolver;
        this.writer = writer;
        this.store = store;
        this.connections = connections;
        this.rows = rows;
        this.transactions = transactions;
        this.outbox = outbox;
        this.jdbc = jdbc;
        this.clock = clock;
    }

    @Bean
    static JobWorker pipelineWorker(PipelineRunner runs) {
        return new Worker(ONCE, 2, runs);
    }

    @Bean
    static JobWorker streamWorker(PipelineRunner runs) {
        return new Worker(CONTINUOUS, 50, runs);
    }

    private void run(JobLease lease) throws InterruptedException {
        Job job = lease.job();
        Parts parts = Parts.in(
                        requireNonNull(store.fresh(job.tenantId()).block()),
                        job.input().path("pipelineId").asString())
                .orElseThrow(() -> ApiException.notFound("The pipeline was deleted."));
        ConnectorCredentials login = connections.loginOf(job.tenantId(), parts.connector());
        try (ConnectorSource.Reading reading = connections.open(parts.connector(), login, positions(parts))) {
            RowCounts counts = copy(lease, parts, reading);
            if (counts.inserted() + counts.updated() + counts.deleted() > 0) {
                audit(job, parts.schema(), counts);
            } else if (counts.rejected() > 0) {
                throw ApiException.badRequest(counts.whyNothingWasStored());
            }
        } catch (IOException failure) {
            throw ConnectorOpener.unreadable(parts.connector(), login, failure);
        }
    }

    private RowCounts copy(JobLease lease, Parts parts, ConnectorSource.Reading reading) throws IOException {
        Job job = lease.job();
        boolean resumes = parts.connector().type() == Connector.ConnectorType.KAFKA;
        RowCounts counts = resumes ? Binder.bindStored(job.state(), RowCounts.class) : RowCounts.NONE;
        List<Transform> transforms = parts.pipeline().spec().transforms(job.tenantId(), clock.withZone(parts.zone()));
        Entity<DataSchema> schema = requireNonNull(
                evolver.noteArtifacts(job.caller(), parts.schema(), List.of()).block());
        lease.save(counts, counts.rows(), 0);
        for (boolean more = true; more; ) {
            Interrupts.check();
            PipelineBatch batch = new PipelineBatch(
                    new RowMapper(parts.schema().spec(), transforms, parts.zone()),
                    parts.pipeline().spec().onDelete());
            boolean drained = fill(
                    batch, reading, parts.pipeline().spec().executionConfig().batchSize());
            // Before it is stored: a mask that has just been added must hold for these rows too.
            if (job.kind().equals(CONTINUOUS) && !goesOn(job, parts)) {
                break;
            }
            if (!batch.isEmpty()) {
                schema = withArtifacts(job, schema, batch.keyArtifacts());
                counts = counts.plus(batch.counts(store(schema, batch, parts.zone())));
                lease.save(counts, counts.rows(), 0, List.of(savePositions(parts, reading.positions())));
            }
            more = job.kind().equals(CONTINUOUS) || !(resumes ? reading.caughtUp() : drained);
        }
        if (!reading.warnings().isEmpty()) {
            lease.save(counts.warning(reading.warnings()), counts.rows(), 0);
        }
        return counts;
    }

    /** True if the source had no more. */
    private static boolean fill(PipelineBatch batch, ConnectorSource.Reading reading, int maxRows) throws IOException {
        long deadline = System.nanoTime() + MAX_WAIT.toNanos();
        while (batch.hasRoom(maxRows) && System.nanoTime() < deadline) {
            ConnectorSource.SourceRow row = reading.next();
            if (row == null) {
                return true;
            }
            batch.add(row);
        }
        return false;
    }

    private boolean goesOn(Job job, Parts parts) {
        return parts.pipeline().spec().streams(parts.connector())
                && clock.instant().isBefore(job.createdAt().plus(STREAM_SPAN))
                && Parts.in(
                                requireNonNull(store.cached(job.tenantId()).block()),
                                parts.pipeline().id())
                        .equals(Optional.of(parts));
    }

    private Entity<DataSchema> withArtifacts(Job job, Entity<DataSchema> schema, Set<ExportArtifact> seen) {
        return schema.spec().importNotes().keyArtifacts().containsAll(seen)
                ? schema
                : requireNonNull(
                        evolver.noteArtifacts(job.caller(), schema, seen).block());
    }

    private long store(Entity<DataSchema> schema, PipelineBatch batch, ZoneId zone) {
        return requireNonNull(writer.lock(schema)
                .then(writer.delete(schema, batch.deletedKeys()))
                .then(writer.upsert(schema, batch.rows(), zone))
                .as(transactions::transactional)
                .block());
    }

    private void audit(Job job, Entity<DataSchema> schema, RowCounts counts) {
        ObjectNode details = Json.object()
                .put("rows", counts.rows())
                .put("rejected", counts.rejected())
                .put("deleted", counts.deleted())
                .put("runId", job.id().toString());
        rows.count(schema)
                .flatMap(total -> outbox.append(RowAudit.of(
                        job.caller(), "import", schema, total - counts.inserted(), counts.inserted(), details, clock)))
                .block();
    }

    private ObjectNode positions(Parts parts) {
        return requireNonNull(jdbc.query(Query.of(
                                        "select positions from pipeline_state where pipeline_id = :id and source = :source")
                                .bind("id", parts.pipeline().id())
                                .bind("source", parts.source())
                                .list(row ->
                                        Json.parse(Rows.text(row, "positions")).asObject()))
                        .block())
                .stream()
                .findFirst()
                .orElseGet(Json::object);
    }

    private static Query<Boolean> savePositions(Parts parts, ObjectNode positions) {
        return Query.of("""
                insert into pipeline_state (pipeline_id, source, positions) values (:id, :source, :positions::json)
                on conflict (pipeline_id) do update set source = excluded.source, positions = excluded.positions""")
                .bind("id", parts.pipeline().id())
                .bind("source", parts.source())
                .bind("positions", positions.toString());
    }
}
