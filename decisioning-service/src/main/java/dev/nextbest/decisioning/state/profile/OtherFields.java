package dev.nextbest.decisioning.state.profile;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.MismatchFinder;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.json.RecordField;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.offering.category.CustomField;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.node.JsonNodeFactory;

/** Checks comparisons of what the catalog alone can tell about: a metric, or a field of the offers. */
final class OtherFields {
    private OtherFields() {}

    static Optional<String> mismatch(Comparison comparison, Catalog catalog) {
        FieldPath field = comparison.field();
        if (field.source() == FieldPath.Source.METRIC) {
            return MismatchFinder.ofType(comparison, Value.of(JsonNodeFactory.instance.numberNode(1)), "numeric");
        }
        if (field.source() != FieldPath.Source.OFFER) {
            return Optional.empty();
        }
        List<String> names = offerFields(catalog);
        return names.stream().anyMatch(name -> Text.fold(name).equals(field.name()))
                ? Optional.empty()
                : Optional.of("No offer has the field %s.%s"
                        .formatted(
                                Text.quote(field.written()),
                                Text.nearest(field.name(), names)
                                        .map(name -> " Did you mean " + Text.quote(name) + "?")
                                        .orElse("")));
    }

    private static List<String> offerFields(Catalog catalog) {
        Stream<String> own = catalog.live(Offer.class)
                .map(Entity::spec)
                .flatMap(offer -> Stream.concat(
                        offer.metadata().propertyNames().stream(),
                        offer.customFieldsIn(catalog).stream().map(CustomField::key)));
        return Stream.of(RecordField.allOf(Offer.class).keySet().stream(), Stream.of("id", "categoryName"), own)
                .flatMap(names -> names)
                .distinct()
                .toList();
    }
}
