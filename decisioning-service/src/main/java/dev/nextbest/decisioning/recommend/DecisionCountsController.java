package dev.nextbest.decisioning.recommend;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.snapshot.Snapshots;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.time.Clock;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.UUID;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Recommend")
class DecisionCountsController {
    private static final int MAX_DAYS = 366;

    record DecisionsOfDay(String day, long decisions, long withOffer) {}

    record DailyDecisions(String timezone, List<DecisionsOfDay> data) {}

    private final DatabaseClient database;
    private final Snapshots snapshots;
    private final Clock clock;

    DecisionCountsController(DatabaseClient database, Snapshots snapshots, Clock clock) {
        this.database = database;
        this.snapshots = snapshots;
        this.clock = clock;
    }

    @GetMapping("/api/v1/decisions/daily")
    @Requires(Access.VIEWER)
    @Operation(
            summary = "How many decisions were made on each of the last days",
            description = "Today is the last, in the tenant's time zone. Dry runs do not count.")
    Mono<DailyDecisions> daily(Caller caller, @RequestParam(defaultValue = "30") int days) {
        if (days < 1 || days > MAX_DAYS) {
            throw ApiException.badRequest("days must be from 1 to 366.");
        }
        return snapshots.current(caller.tenantId()).map(Snapshot::zone).flatMap(zone -> {
            LocalDate today = LocalDate.ofInstant(clock.instant(), zone);
            return count(caller.tenantId(), today.minusDays(days - 1L), today, zone)
                    .map(counts -> new DailyDecisions(zone.getId(), counts));
        });
    }

    /** Ids are ordered by time, so a day is one range of the primary key. */
    private Mono<List<DecisionsOfDay>> count(UUID tenantId, LocalDate first, LocalDate last, ZoneId zone) {
        return Query.of("""
                select n, counted.* from generate_series(1, cardinality(:starts) - 1) as n, lateral (
                    select count(*) as made, count(*) filter (where offer_ids <> '{}') as with_offer
                    from decision where tenant_id = :tenant and id >= (:starts)[n] and id < (:starts)[n + 1]) counted
                order by n""")
                .bind("tenant", tenantId)
                .bind(
                        "starts",
                        first.datesUntil(last.plusDays(2))
                                .map(day -> Ids.firstAt(day.atStartOfDay(zone).toInstant()))
                                .toArray(UUID[]::new))
                .list(row -> new DecisionsOfDay(
                        first.plusDays(Rows.number(row, "n") - 1).toString(),
                        Rows.number(row, "made"),
                        Rows.number(row, "with_offer")))
                .on(database);
    }
}
