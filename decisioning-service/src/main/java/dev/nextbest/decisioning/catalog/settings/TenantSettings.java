package dev.nextbest.decisioning.catalog.settings;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.RetentionCutoff;
import dev.nextbest.common.text.Text;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * @param timezone an IANA name; days, weeks, months and opening hours follow it
 * @param retentionDays how long history and decisions are kept; null keeps them for good
 * @param eventRetentionDays how long events are kept; null keeps them as long as the history
 * @param holdoutPercentage of the customers, who get offers by priority alone as a yardstick for the models
 */
@Spec.Named("tenant_settings")
public record TenantSettings(
        @Default("UTC") @Size(max = 64) String timezone,
        @Nullable @Min(1) @Max(36_500) Integer retentionDays,
        @Nullable @Min(1) @Max(36_500) Integer eventRetentionDays,
        @Default("0") @Min(0) @Max(100) BigDecimal holdoutPercentage)
        implements Spec {
    public static TenantSettings in(Catalog catalog) {
        return stored(catalog)
                .map(Entity::spec)
                .orElseGet(() -> Binder.bindStored(Json.object(), TenantSettings.class));
    }

    static Optional<Entity<TenantSettings>> stored(Catalog catalog) {
        return catalog.live(TenantSettings.class).findFirst();
    }

    public ZoneId zone() {
        return ZoneId.of(timezone);
    }

    /** Null if they are kept for good. */
    public @Nullable Integer eventsKeptDays() {
        return eventRetentionDays == null ? retentionDays : eventRetentionDays;
    }

    /** The start of the oldest day that retention keeps; empty if it keeps all. */
    public Optional<Instant> keptFrom(Instant now) {
        return RetentionCutoff.of(retentionDays, zone(), now).map(ZonedDateTime::toInstant);
    }

    @Override
    public String name() {
        return "Tenant settings";
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        zoneNamed(timezone, "timezone");
    }

    public static ZoneId zoneNamed(String name, String field) {
        if (!ZoneId.getAvailableZoneIds().contains(name)) {
            throw ApiException.badRequest(
                    "%s must be an IANA name such as Europe/Berlin, not %s.".formatted(field, Text.quote(name)));
        }
        return ZoneId.of(name);
    }
}
