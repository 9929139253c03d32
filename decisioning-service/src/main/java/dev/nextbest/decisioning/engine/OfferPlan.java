package dev.nextbest.decisioning.engine;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.FieldMap;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.offering.category.SubCategory;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.catalog.offering.offer.OpenPeriod;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.ml.learner.ActionSpace;
import dev.nextbest.decisioning.ml.scoring.ScoringTarget;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * An offer with everything about it that does not depend on the request.
 *
 * @param ordinal its place among all the offers that the tenant ever had, which never changes
 * @param stopped why it is not on offer to anyone, or null
 * @param json what {@code offer.x} reads in a formula, as {@code fields} is in a condition
 * @param creatives those that can be chosen at all
 */
public record OfferPlan(
        String id,
        int ordinal,
        Offer offer,
        @Nullable Ref category,
        Target target,
        @Nullable String stopped,
        OpenPeriod schedule,
        Criterion eligibility,
        ObjectNode json,
        FieldMap fields,
        double impact,
        ActionSpace.OfferTraits traits,
        List<CreativePlan> creatives) {

    static OfferPlan of(Entity<Offer> entity, int ordinal, Catalog catalog, ZoneId zone, Impact impact) {
        Offer offer = entity.spec();
        Ref category = offer.categoryIn(catalog).map(Ref::to).orElse(null);
        ObjectNode json = json(entity, category, catalog);
        return new OfferPlan(
                entity.id(),
                ordinal,
                offer,
                category,
                targetOf(entity, catalog),
                whyStopped(offer, catalog).orElse(null),
                offer.schedule().read(zone),
                offer.eligibility().compile("eligibility"),
                json,
                FieldMap.of(json),
                impact.of(offer),
                OfferSimilarity.traitsOf(entity, catalog),
                catalog.children(entity.id(), Creative.class)
                        .flatMap(creative -> CreativePlan.of(creative, catalog).stream())
                        .toList());
    }

    /** @param shown this offer's target, perhaps with a creative, a channel and a placement */
    public ScoringTarget scoringTarget(Target shown) {
        return ScoringTarget.of(shown, traits);
    }

    static Target targetOf(Entity<Offer> entity, Catalog catalog) {
        String categoryId = entity.spec().categoryIn(catalog).map(Entity::id).orElse(null);
        return new Target(entity.id(), categoryId, entity.spec().subCategoryId(), null, null, null);
    }

    private static Optional<String> whyStopped(Offer offer, Catalog catalog) {
        if (offer.status() != Status.ACTIVE) {
            return Optional.of("The offer's status is %s, but must be active.".formatted(Text.lower(offer.status())));
        }
        if (offer.emergencyExcluded()) {
            return Optional.of("The offer's emergencyExcluded is true, but must be false.");
        }
        return offer.categoryIn(catalog)
                .flatMap(parent -> stoppedBy("category", parent.spec().status()))
                .or(() -> catalog.find(SubCategory.class, offer.subCategoryId())
                        .flatMap(parent ->
                                stoppedBy("sub-category", parent.spec().status())));
    }

    private static Optional<String> stoppedBy(String parent, Status status) {
        return status.stopped()
                ? Optional.of("The offer's %s is %s, but must be active.".formatted(parent, Text.lower(status)))
                : Optional.empty();
    }

    private static ObjectNode json(Entity<Offer> entity, @Nullable Ref category, Catalog catalog) {
        ObjectNode defaults = Json.object();
        entity.spec().customFieldsIn(catalog).forEach(field -> defaults.set(field.key(), field.defaultValue()));
        ObjectNode own = Json.tree(entity.spec()).put("id", entity.id()).remove(List.of("eligibility"));
        if (category != null) {
            own.put("categoryId", category.id()).put("categoryName", category.name());
        }
        return defaults.setAll(entity.spec().metadata()).setAll(own.removeNulls());
    }
}
