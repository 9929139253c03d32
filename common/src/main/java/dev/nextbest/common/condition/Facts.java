package dev.nextbest.common.condition;

import dev.nextbest.common.json.Json;
import java.time.ZonedDateTime;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * All that a condition can see.
 *
 * @param customer the stored profile, overlaid by the request's attributes
 * @param item the object of a list that the operator {@code any} is looking at
 * @param now in the tenant's time zone
 */
public record Facts(
        FieldMap customer,
        FieldMap attributes,
        FieldMap context,
        Lookup metrics,
        FieldMap offer,
        FieldMap item,
        FieldMap event,
        ZonedDateTime now) {
    /** Finds a value, or null if it is missing. */
    public interface Lookup {
        @Nullable
        Value get(FieldPath path);
    }

    public static Facts of(JsonNode profile, JsonNode attributes, JsonNode context, ZonedDateTime now) {
        return new Facts(
                FieldMap.of(profile, attributes),
                FieldMap.of(attributes),
                FieldMap.of(context),
                FieldMap.NONE::get,
                FieldMap.NONE,
                FieldMap.NONE,
                FieldMap.NONE,
                now);
    }

    /** @param occurredAt what "today" is for a condition on the event, so that it gives the same result whenever it is evaluated */
    public static Facts ofEvent(JsonNode properties, ZonedDateTime occurredAt) {
        FieldMap none = FieldMap.NONE;
        return new Facts(none, none, none, none::get, none, none, FieldMap.of(properties), occurredAt);
    }

    /** Without a request. */
    public static Facts of(JsonNode profile, ZonedDateTime now) {
        return of(profile, Json.object(), Json.object(), now);
    }

    public Facts about(FieldMap otherOffer, Lookup itsMetrics) {
        return new Facts(customer, attributes, context, itsMetrics, otherOffer, item, event, now);
    }

    Facts within(FieldMap otherItem) {
        return new Facts(customer, attributes, context, metrics, offer, otherItem, event, now);
    }

    /** Null when the value is missing. */
    public @Nullable Value get(FieldPath path) {
        return switch (path.source()) {
            case CUSTOMER -> customer.get(path);
            case ATTRIBUTES -> attributes.get(path);
            case CONTEXT -> context.get(path);
            case OFFER -> offer.get(path);
            case METRIC -> metrics.get(path);
            case EVENT -> event.get(path);
            case ITEM -> item.get(path);
            case BARE -> {
                Value own = customer.get(path);
                yield own == null ? metrics.get(path) : own;
            }
        };
    }
}
