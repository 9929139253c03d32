package dev.nextbest.interaction.report;

import dev.nextbest.common.diagnostics.AnalysisData;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.storage.JdbcTransactions;
import dev.nextbest.common.storage.Query;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.interaction.calendar.CalendarStore;
import io.swagger.v3.oas.annotations.Hidden;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Counts customers' calendar weeks by how many contacts they had. A conversion belongs to the last contact before it. */
@Hidden
@RestController
class FrequencyController {
    /** The last band has all from here on. */
    private static final int MAX_CONTACTS = 50;

    /** A tenant that reports no conversions is judged by its positive outcomes. */
    private static final String BANDS = """
            with outcome as (
                select customer_id, occurred_at, contact, conversion, classification = 'positive' as positive
                from interaction where tenant_id = :tenant and occurred_at >= :since and (contact or conversion or classification = 'positive')
                    and (contact or value is null or value not like '-%')),
            traced as (
                select *, date_trunc('week', max(occurred_at) filter (where contact) over (
                    partition by customer_id order by occurred_at) at time zone :zone) as week
                from outcome where contact or conversion or not exists (select from outcome where conversion)),
            numbered as (
                select customer_id, week, contact, least(:most, count(*) filter (where contact) over (partition by customer_id, week order by occurred_at)) as number
                from traced where week is not null),
            weeks as (select max(number) as contacts, bool_or(not contact) as converted from numbered group by customer_id, week),
            answered as (select distinct customer_id, week, number from numbered where not contact)
            select n, (select count(*) from weeks where contacts = n) as weeks,
                (select count(*) from weeks where contacts = n and converted) as converting,
                (select count(*) from answered where number = n) as answered
            from generate_series(1, (select max(contacts) from weeks)::int) n order by n""";

    private final JdbcTransactions jdbc;
    private final CalendarStore calendars;
    private final Clock clock;

    FrequencyController(JdbcTransactions jdbc, CalendarStore calendars, Clock clock) {
        this.jdbc = jdbc;
        this.calendars = calendars;
        this.clock = clock;
    }

    @PostMapping(AnalysisData.FREQUENCY_PATH)
    @Requires(Access.EDITOR)
    Mono<AnalysisData.Frequency> read(Caller caller, @RequestBody AnalysisData.FrequencyWanted wanted) {
        Instant since = clock.instant().minus(Duration.ofDays(wanted.days()));
        Query<List<Long>> rows = Where.tenant(caller.tenantId())
                .and("occurred_at >= ? and type <> 'recommendation'", since)
                .query("select count(*) as total from interaction", "")
                .list(row -> Rows.number(row, "total"));
        return calendars
                .current(caller.tenantId())
                .flatMap(calendar -> jdbc.transact(transaction -> new AnalysisData.Frequency(
                        transaction.run(rows).get(0),
                        wanted.countOnly()
                                ? List.of()
                                : transaction.run(Query.of(BANDS)
                                        .bind("tenant", caller.tenantId())
                                        .bind("since", since)
                                        .bind("zone", calendar.zone().getId())
                                        .bind("most", MAX_CONTACTS)
                                        .list(row -> new AnalysisData.Band(
                                                Rows.get(row, "n", Integer.class),
                                                Rows.number(row, "weeks"),
                                                Rows.number(row, "converting"),
                                                Rows.number(row, "answered")))))));
    }
}
