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
import reactor.core.publisher.Flux;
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
            return Flux.fromStream(today.minusDays(days - 1L).datesUntil(today.plusDays(1)))
                    .concatMap(day -> count(caller.tenantId(), day, zone))
                    .collectList()
                    .map(counts -> new DailyDecisions(zone.getId(), counts));
        });
    }

    /** Ids are ordered by time, so a day is one range of the primary key. */
    private Mono<DecisionsOfDay> count(UUID tenantId, LocalDate day, ZoneId zone) {
        return Query.of("""
                select count(*) as made, count(*) filter (where offer_ids <> '{}') as with_offer
                from decision where tenant_id = :tenant and id >= :first and id < :next""")
                .bind("tenant", tenantId)
                .bind("first", Ids.firstAt(day.atStartOfDay(zone).toInstant()))
                .bind("next", Ids.firstAt(day.plusDays(1).atStartOfDay(zone).toInstant()))
                .list(row ->
                        new DecisionsOfDay(day.toString(), Rows.number(row, "made"), Rows.number(row, "with_offer")))
                .map(rows -> rows.get(0))
                .on(database);
    }
}
