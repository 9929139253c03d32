package dev.nextbest.decisioning.engine;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.ml.learner.ActionSpace;
import dev.nextbest.decisioning.ml.regression.OfferGroup;
import dev.nextbest.decisioning.ml.regression.OfferGroup.GroupKind;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tells the models which offers are alike. */
final class OfferSimilarity {
    private static final int MAX_TAGS = 10;

    private OfferSimilarity() {}

    /** Deleted offers too, since what was learned about them still tells about their like. */
    static ActionSpace in(Catalog catalog) {
        return new ActionSpace(
                catalog.all(Offer.class).collect(Collectors.toMap(Entity::id, offer -> traitsOf(offer, catalog))));
    }

    /** An offer without a category is in that of its label. */
    static ActionSpace.OfferTraits traitsOf(Entity<Offer> entity, Catalog catalog) {
        Offer offer = entity.spec();
        String category = offer.categoryIn(catalog).map(Entity::id).orElseGet(() -> Text.fold(offer.category()));
        List<OfferGroup> groups = Stream.of(
                        groups(GroupKind.OFFER, Stream.of(entity.id())),
                        groups(GroupKind.CATEGORY, Stream.of(category)),
                        groups(GroupKind.SUB_CATEGORY, Stream.ofNullable(offer.subCategoryId())),
                        groups(
                                GroupKind.PRODUCT_TYPE,
                                Stream.ofNullable(offer.productType()).map(Text::fold)),
                        groups(
                                GroupKind.TAG,
                                offer.tags().stream().map(Text::fold).distinct().limit(MAX_TAGS)))
                .flatMap(Function.identity())
                .toList();
        return new ActionSpace.OfferTraits(
                category, groups, offer.creativeSelection() == Offer.CreativeSelection.LEARNED);
    }

    private static Stream<OfferGroup> groups(GroupKind kind, Stream<String> names) {
        return names.filter(name -> !name.isEmpty()).map(name -> new OfferGroup(kind, name));
    }
}
