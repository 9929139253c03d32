package dev.nextbest.interaction.calendar;

import dev.nextbest.common.storage.AdvisoryLock;
import dev.nextbest.common.storage.RefreshingCache;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import io.r2dbc.spi.Parameters;
import io.r2dbc.spi.R2dbcType;
import io.r2dbc.spi.Readable;
import java.util.UUID;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** This service's copy of each tenant's time zone and retention. */
@Component
public class CalendarStore {
    private final DatabaseClient database;
    private final RefreshingCache<UUID, TenantCalendar> recent;

    CalendarStore(DatabaseClient database) {
        this.database = database;
        this.recent = new RefreshingCache<>(this::current);
    }

    public Mono<TenantCalendar> current(UUID tenantId) {
        return Where.tenant(tenantId)
                .query(database, "select * from tenant_calendar", "")
                .map(CalendarStore::read)
                .one()
                .defaultIfEmpty(TenantCalendar.DEFAULT);
    }

    /** Up to a few seconds old. */
    public Mono<TenantCalendar> recent(UUID tenantId) {
        return recent.get(tenantId);
    }

    public Flux<UUID> tenantsWithRetention() {
        return database.sql(
                        "select tenant_id from tenant_calendar where retention_days is not null or event_retention_days is not null")
                .map(row -> Rows.uuid(row, "tenant_id"))
                .all();
    }

    /** Makes whatever else writes the tenant's daily sums wait until the transaction ends, so the zone stays as returned. */
    public Mono<TenantCalendar> lock(UUID tenantId) {
        return AdvisoryLock.DAILY_SUMS.take(tenantId).on(database).then(current(tenantId));
    }

    /** Empty if a later version is already here. */
    public Mono<TenantCalendar> save(UUID tenantId, int version, TenantCalendar calendar) {
        return database.sql("""
                        insert into tenant_calendar as c values (:tenant, :version, :zone, :days, :eventDays)
                        on conflict (tenant_id) do update
                        set version = excluded.version, timezone = excluded.timezone, retention_days = excluded.retention_days,
                            event_retention_days = excluded.event_retention_days
                        where c.version < excluded.version
                        returning *""")
                .bind("tenant", tenantId)
                .bind("version", version)
                .bind("zone", calendar.timezone())
                .bind("days", Parameters.in(R2dbcType.INTEGER, calendar.retentionDays()))
                .bind("eventDays", Parameters.in(R2dbcType.INTEGER, calendar.eventRetentionDays()))
                .map(CalendarStore::read)
                .one();
    }

    private static TenantCalendar read(Readable row) {
        return new TenantCalendar(
                Rows.text(row, "timezone"),
                row.get("retention_days", Integer.class),
                row.get("event_retention_days", Integer.class));
    }
}
