package dev.nextbest.decisioning.ingest.file;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.core.contacthistory.Consent;
import dev.nextbest.decisioning.engine.ChannelResolver;
import dev.nextbest.decisioning.state.consent.ConsentUpdater;
import dev.nextbest.decisioning.state.profile.SchemaEvolver;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import dev.nextbest.files.table.Interrupts;
import dev.nextbest.files.table.Line;
import dev.nextbest.files.table.LineSource;
import dev.nextbest.files.table.TableFile;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Imports opt-outs and opt-ins, in the order of the file. Each batch is a transaction of its own, because it holds its
 * customers' locks. Sending a file again is harmless.
 */
@Component
class ConsentImporter {
    private static final int BATCH = 500;

    /**
     * @param optedOut opt-outs that were added, as {@code optedIn} are those that were lifted
     * @param errors the first 1,000 rejected rows
     */
    record ConsentImportResult(
            long rows,
            long optedOut,
            long optedIn,
            long unchanged,
            long rejected,
            List<ImportResult.RowError> errors,
            List<String> warnings,
            boolean dryRun) {}

    private final CatalogStore store;
    private final SnapshotCache snapshots;
    private final SchemaEvolver evolver;
    private final ConsentUpdater updater;
    private final Outbox outbox;
    private final Clock clock;

    ConsentImporter(
            CatalogStore store,
            SnapshotCache snapshots,
            SchemaEvolver evolver,
            ConsentUpdater updater,
            Outbox outbox,
            Clock clock) {
        this.store = store;
        this.snapshots = snapshots;
        this.evolver = evolver;
        this.updater = updater;
        this.outbox = outbox;
        this.clock = clock;
    }

    /** Blocks until it is done. */
    ConsentImportResult run(Caller caller, Path path, ImportOptions options) throws IOException {
        Catalog catalog = requireNonNull(store.fresh(caller.tenantId()).block());
        ChannelResolver channels =
                requireNonNull(snapshots.ofStored(catalog).block()).channelResolver();
        String key = requireNonNullElse(options.key(), DataSchema.CUSTOMER_ID);
        ImportWarnings warnings = new ImportWarnings();
        try (TableFile table = TableFile.open(path, options.forFile(Optional.of(key)), warnings)) {
            ConsentFile file = new ConsentFile(table, key, catalog, channels, warnings);
            Run run = new Run(
                    caller,
                    options.dryRun() ? IdSpellings.in(catalog) : noteSpellings(caller, catalog, file),
                    options.dryRun(),
                    warnings);
            try (LineSource lines = table.rows()) {
                return audited(caller, run.readAll(lines, file));
            }
        }
    }

    /** Otherwise an opt-out under a cleaned id would miss the customer who is stored under the exporter's spelling. */
    private IdSpellings noteSpellings(Caller caller, Catalog catalog, ConsentFile file) {
        return requireNonNull(Flux.fromStream(catalog.live(DataSchema.class)
                        .filter(schema -> schema.spec().describesCustomers()))
                .concatMap(schema -> evolver.noteArtifacts(caller, schema, file.artifacts()))
                .then(Mono.defer(() -> store.fresh(caller.tenantId())))
                .map(IdSpellings::in)
                .block());
    }

    /** Each change has an entry of its own already. This one sums them up. */
    private ConsentImportResult audited(Caller caller, ConsentImportResult result) {
        if (!result.dryRun()) {
            outbox.append(AuditEvent.of(
                                    caller,
                                    AuditEvent.Category.DATA,
                                    "import",
                                    new AuditEvent.Subject("consent", Consent.ALL, null, null))
                            .withMetadata(Json.tree(result).retain("rows", "optedOut", "optedIn", "rejected"))
                            .toMessage(Timestamps.now(clock)))
                    .block();
        }
        return result;
    }

    /** The second pass over one file. */
    private final class Run {
        private final Caller caller;
        private final IdSpellings spellings;
        private final boolean dryRun;
        private final ImportWarnings warnings;
        private final RejectedRows rejected = new RejectedRows();
        private final List<ConsentUpdater.Wish> batch = new ArrayList<>();
        private long rows;
        private long optedOut;
        private long optedIn;

        Run(Caller caller, IdSpellings spellings, boolean dryRun, ImportWarnings warnings) {
            this.caller = caller;
            this.spellings = spellings;
            this.dryRun = dryRun;
            this.warnings = warnings;
        }

        ConsentImportResult readAll(LineSource lines, ConsentFile file) throws IOException {
            for (Line line = lines.next(); line != null; line = lines.next()) {
                rows++;
                Optional.ofNullable(rejected.readOrReject(line, file::read)).ifPresent(batch::add);
                if (batch.size() == BATCH) {
                    flush();
                }
            }
            flush();
            if (rows > 0 && rows == rejected.count()) {
                throw rejected.listed().get(0).asRefusalOfAll(rows);
            }
            return new ConsentImportResult(
                    rows,
                    optedOut,
                    optedIn,
                    rows - rejected.count() - optedOut - optedIn,
                    rejected.count(),
                    rejected.listed(),
                    warnings.toList(),
                    dryRun);
        }

        private void flush() throws IOException {
            Interrupts.check();
            Mono<List<ConsentUpdater.Update>> work = dryRun
                    ? updater.plan(caller.tenantId(), batch, spellings)
                    : updater.apply(
                            caller, batch, spellings, update -> !update.before().equals(update.after()));
            List<ConsentUpdater.Update> updates = requireNonNull(work.block());
            optedOut += updates.stream().flatMap(ConsentUpdater.Update::added).count();
            optedIn += updates.stream().flatMap(ConsentUpdater.Update::lifted).count();
            batch.clear();
        }
    }
}
