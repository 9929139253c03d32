package dev.nextbest.decisioning.analysis.sampling;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.state.metric.MetricReader;
import dev.nextbest.decisioning.state.profile.DataRowStore;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Schedulers;

/** Reads sampled rows as a live decision would see them: with the customer's whole profile, and their segments. */
@Component
public class SampledProfiles {

    private static final int PAGE = 1000;

    /** One of them. */
    public record Member(Profile profile, Facts facts, List<Ref> segments) {}

    private final JdbcTransactions jdbc;
    private final Clock clock;

    SampledProfiles(JdbcTransactions jdbc, Clock clock) {
        this.clock = clock;
        this.jdbc = jdbc;
    }

    /** In order, on a thread that may take its time. */
    public Flux<Member> of(UUID tenantId, CatalogSnapshot snapshot, List<String> schemaIds, List<String> keys) {
        return of(tenantId, snapshot, snapshot.metrics(), schemaIds, keys);
    }

    /** @param metrics those that are to be read, among them all that the segments read */
    public Flux<Member> of(
            UUID tenantId, CatalogSnapshot snapshot, MetricSet metrics, List<String> schemaIds, List<String> keys) {
        return Flux.fromIterable(keys)
                .buffer(PAGE)
                .concatMap(page -> jdbc.transact(transaction -> {
                    Map<String, Profile> found = transaction.run(
                            DataRowStore.readProfiles(tenantId, schemaIds, page, snapshot.idSpellings()));
                    List<Profile> profiles = page.stream()
                            .map(key -> requireNonNull(found.get(key)).under(key))
                            .toList();
                    List<Facts> facts = MetricReader.factsOf(
                            transaction,
                            tenantId,
                            snapshot,
                            metrics,
                            profiles,
                            clock.instant().atZone(snapshot.zone()));
                    return IntStream.range(0, profiles.size())
                            .mapToObj(i -> member(profiles.get(i), facts.get(i), snapshot))
                            .toList();
                }))
                .publishOn(Schedulers.boundedElastic(), 1)
                .concatMapIterable(Function.identity(), 1);
    }

    private static Member member(Profile profile, Facts facts, CatalogSnapshot snapshot) {
        return new Member(
                profile, facts, snapshot.segments().named(snapshot.segments().of(profile, facts, List.of())));
    }
}
