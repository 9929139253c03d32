package dev.nextbest.decisioning.ingest.file;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.schema.DataRow;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import dev.nextbest.decisioning.state.profile.DataRowStore;
import dev.nextbest.decisioning.state.profile.RowAudit;
import dev.nextbest.decisioning.state.profile.RowWriter;
import dev.nextbest.decisioning.state.profile.SchemaEvolver;
import dev.nextbest.files.table.Detected;
import dev.nextbest.files.table.TableFile;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneId;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.springframework.stereotype.Component;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Imports a saved file. Its rows and their audit entry are one transaction, so a crash leaves none of them. */
@Component
class Importer {
    private static final int SAMPLE_ROWS = 10;

    private final CatalogStore store;
    private final DataRowStore rows;
    private final RowWriter writer;
    private final SchemaEvolver evolver;
    private final TransactionalOperator transactions;
    private final Outbox outbox;
    private final Clock clock;

    /** One import's inputs, and where its progress goes. */
    record Job(Caller caller, Path file, ImportOptions options, Consumer<ImportProgress> progress) {}

    /** @param schemaId empty if there is no schema yet */
    private record Stored(String schemaId, long inserted) {}

    Importer(
            CatalogStore store,
            DataRowStore rows,
            RowWriter writer,
            SchemaEvolver evolver,
            TransactionalOperator transactions,
            Outbox outbox,
            Clock clock) {
        this.store = store;
        this.rows = rows;
        this.writer = writer;
        this.evolver = evolver;
        this.transactions = transactions;
        this.outbox = outbox;
        this.clock = clock;
    }

    /** Blocks until it is done. Interrupting the thread rolls it back. */
    ImportResult run(Job job) throws IOException {
        Catalog catalog = requireNonNull(store.fresh(job.caller().tenantId()).block());
        Optional<Entity<DataSchema>> existing =
                DataSchema.named(Text.snakeCase(job.options().name()), catalog);
        Optional<DataSchema> before = existing.map(Entity::spec);
        ImportWarnings warnings = new ImportWarnings();
        ZoneId zone = TenantSettings.in(catalog).zone();
        try (TableFile table =
                TableFile.open(job.file(), job.options().forFile(job.options().keyColumn(before)), warnings)) {
            ImportPlan plan = new ImportPlanner(table, before, job.options(), zone, warnings)
                    .plan(count -> job.progress().accept(new ImportProgress(ImportProgress.Phase.READING, count, null)))
                    .withArtifacts(existing.flatMap(
                                    schema -> writer.storedArtifacts(schema).blockOptional())
                            .orElse(List.of()));
            try (ImportBatchReader batches = new ImportBatchReader(table.rows(), plan)) {
                Run run = new Run(job, existing, plan, zone, batches, requireRows(batches));
                Stored stored = requireNonNull((job.options().dryRun() ? run.tryOut() : run.store()).block());
                return run.result(stored, table.detected(), warnings);
            }
        }
    }

    private static Collection<DataRow> requireRows(ImportBatchReader batches) throws IOException {
        Collection<DataRow> first = batches.next();
        if (first.isEmpty()) {
            throw batches.errors().get(0).asRefusalOfAll(batches.read());
        }
        return first;
    }

    /** The second pass over one file. */
    private final class Run {
        private final Job job;
        private final Optional<Entity<DataSchema>> existing;
        private final ImportPlan plan;
        private final ZoneId zone;
        private final ImportBatchReader batches;
        private final Collection<DataRow> first;

        Run(
                Job job,
                Optional<Entity<DataSchema>> existing,
                ImportPlan plan,
                ZoneId zone,
                ImportBatchReader batches,
                Collection<DataRow> first) {
            this.job = job;
            this.existing = existing;
            this.plan = plan;
            this.zone = zone;
            this.batches = batches;
            this.first = first;
        }

        Mono<Stored> store() {
            return Mono.justOrEmpty(existing)
                    .flatMap(schema -> evolver.convert(schema, plan.typeChangesSince(schema.spec())))
                    .then(Mono.defer(() -> evolver.save(job.caller(), existing.map(Entity::spec), plan.schema())))
                    .flatMap(schema -> storeRows(schema).map(inserted -> new Stored(schema.id(), inserted)));
        }

        Mono<Stored> tryOut() {
            Entity<DataSchema> planned =
                    existing.map(schema -> schema.with(plan.schema(), null)).orElse(null);
            return Mono.justOrEmpty(existing)
                    .flatMap(schema -> evolver.check(schema, plan.typeChangesSince(schema.spec())))
                    .then(writer.beginTrial()
                            .then(eachBatch(batch -> writer.countNew(planned, batch)))
                            .as(transactions::transactional))
                    .map(inserted -> new Stored(existing.map(Entity::id).orElse(""), inserted));
        }

        ImportResult result(Stored stored, Detected detected, ImportWarnings warnings) {
            long updated = batches.read() - batches.rejected() - stored.inserted();
            if (existing.isEmpty() && updated > 0) {
                warnings.accept("%d rows repeat the key of an earlier row, and replaced it.".formatted(updated));
            }
            if (existing.isPresent() && plan.key() == null && updated > 0) {
                warnings.accept(
                        "Rows are matched by their number, so %d replaced those of an earlier file. For other customers, import under another name."
                                .formatted(updated));
            }
            boolean dryRun = job.options().dryRun();
            return new ImportResult(
                    stored.schemaId(),
                    batches.read(),
                    stored.inserted(),
                    updated,
                    batches.rejected(),
                    batches.errors(),
                    warnings.toList(),
                    detected,
                    plan.schema().fields().stream()
                            .map(field -> new ImportResult.ImportedField(field.name(), field.dataType()))
                            .toList(),
                    plan.schema().key().map(SchemaField::name).orElse(null),
                    dryRun,
                    first.stream()
                            .limit(dryRun ? SAMPLE_ROWS : 0)
                            .map(DataRow::data)
                            .toList());
        }

        private Mono<Long> storeRows(Entity<DataSchema> schema) {
            return writer.lock(schema)
                    .then(rows.count(schema))
                    .flatMap(before -> eachBatch(batch -> writer.upsert(schema, batch, zone))
                            .delayUntil(inserted -> outbox.append(RowAudit.of(
                                    job.caller(),
                                    "import",
                                    schema,
                                    before,
                                    inserted,
                                    Json.object().put("rows", batches.read()).put("rejected", batches.rejected()),
                                    clock))))
                    .as(transactions::transactional);
        }

        /** The next batch is read while this one is written. Returns the sum of the results. */
        private Mono<Long> eachBatch(Function<Collection<DataRow>, Mono<Long>> write) {
            Flux<Collection<DataRow>> rest = Mono.fromCallable(batches::next)
                    .subscribeOn(Schedulers.boundedElastic())
                    .doOnNext(batch -> job.progress()
                            .accept(new ImportProgress(ImportProgress.Phase.STORING, batches.read(), plan.rows())))
                    .repeat()
                    .takeWhile(batch -> !batch.isEmpty());
            return Flux.just(first)
                    .concatWith(rest)
                    .concatMap(
                            batch -> Mono.defer(() -> write.apply(batch)).subscribeOn(Schedulers.boundedElastic()), 1)
                    .reduce(0L, Long::sum);
        }
    }
}
