package dev.nextbest.decisioning.state.segment;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.state.metric.MetricReader;
import dev.nextbest.decisioning.state.profile.DataRowStore;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Goes through a schema's customers in the order of their keys, each with what a segment's filters read of them. */
@Component
public class SegmentScanner {
    public static final int PAGE = 2000;

    /** One of them. */
    public record Scanned(String customerId, Facts facts) {}

    private final DataRowStore rows;
    private final SnapshotCache snapshots;
    private final JdbcTransactions jdbc;

    SegmentScanner(DataRowStore rows, SnapshotCache snapshots, JdbcTransactions jdbc) {
        this.rows = rows;
        this.snapshots = snapshots;
        this.jdbc = jdbc;
    }

    /** Up to {@link #PAGE} of them. */
    public Mono<List<Scanned>> pageAfter(
            String lastKey, Entity<DataSchema> base, Catalog catalog, List<FieldPath> read, ZonedDateTime now) {
        return rows.profilesAfter(base, catalog, lastKey, PAGE)
                .collectList()
                .zipWhen(
                        profiles -> facts(base.tenantId(), catalog, read, profiles, now),
                        (profiles, facts) -> IntStream.range(0, profiles.size())
                                .mapToObj(i -> new Scanned(profiles.get(i).customerId(), facts.get(i)))
                                .toList());
    }

    private Mono<List<Facts>> facts(
            UUID tenantId, Catalog catalog, List<FieldPath> read, List<Profile> profiles, ZonedDateTime now) {
        if (read.stream().noneMatch(field -> field.source() == FieldPath.Source.METRIC)) {
            return Mono.fromSupplier(() -> profiles.stream()
                            .map(profile -> Facts.of(profile.fields(), now))
                            .toList())
                    .subscribeOn(Schedulers.parallel());
        }
        return snapshots
                .of(catalog)
                .flatMap(snapshot -> jdbc.transact(transaction -> MetricReader.factsOf(
                        transaction, tenantId, snapshot, MetricSet.readBy(read, catalog), profiles, now)));
    }
}
