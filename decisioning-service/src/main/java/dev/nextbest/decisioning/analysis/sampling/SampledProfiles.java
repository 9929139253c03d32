package dev.nextbest.decisioning.analysis.sampling;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.core.condition.Facts;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.state.profile.DataRowStore;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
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
        return Flux.fromIterable(keys)
                .buffer(PAGE)
                .concatMap(page -> jdbc.transact(transaction -> {
                    Map<String, Profile> found = transaction.run(
                            DataRowStore.readProfiles(tenantId, schemaIds, page, snapshot.idSpellings()));
                    return page.stream()
                            .map(key -> member(requireNonNull(found.get(key)).under(key), snapshot))
                            .toList();
                }))
                .publishOn(Schedulers.boundedElastic(), 1)
                .concatMapIterable(Function.identity(), 1);
    }

    private Member member(Profile profile, CatalogSnapshot snapshot) {
        Facts facts = Facts.of(profile.fields(), clock.instant().atZone(snapshot.zone()));
        return new Member(
                profile, facts, snapshot.segments().named(snapshot.segments().of(profile, facts, List.of())));
    }
}
