package dev.nextbest.decisioning.engine;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.decisioning.customer.DataSchema;
import dev.nextbest.decisioning.offer.Offer;
import dev.nextbest.decisioning.settings.TenantSettings;
import java.time.ZoneId;
import java.util.List;

/** One revision of a tenant's catalog, compiled for deciding. Immutable, and shared by concurrent requests. */
public record Snapshot(
        long revision, ZoneId zone, List<OfferPlan> offers, Venues venues, List<String> profileSchemaIds) {
    public static Snapshot of(Catalog catalog) {
        ZoneId zone = TenantSettings.in(catalog).zone();
        List<Entity<Offer>> offers = catalog.live(Offer.class).toList();
        Impact impact = Impact.among(offers.stream()
                .map(Entity::spec)
                .filter(offer -> offer.status() == Status.ACTIVE)
                .toList());
        return new Snapshot(
                catalog.revision(),
                zone,
                offers.stream()
                        .map(offer -> OfferPlan.of(offer, catalog, zone, impact))
                        .toList(),
                new Venues(catalog),
                catalog.live(DataSchema.class)
                        .filter(schema -> schema.spec().describesCustomers())
                        .map(Entity::id)
                        .toList());
    }
}
