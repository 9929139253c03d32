package dev.nextbest.decisioning.core.contacthistory;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.json.SchemaName;
import java.math.BigDecimal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A number of like events of one customer.
 *
 * @param type an outcome type's key
 * @param classification "positive", "negative" or "neutral"
 * @param contact whether they mean that the offer was shown
 * @param values null if none of them had a conversion value
 * @param last when the latest of them happened
 */
@SchemaName("Tally")
@JsonInclude(JsonInclude.Include.NON_NULL)
public record InteractionAggregate(
        String type,
        String classification,
        boolean contact,
        Target target,
        long count,
        @Nullable Values values,
        Instant last) {
    public static final String IMPRESSION = "impression";

    private static final String REVERSAL = ":reversal";

    /** The conversion values of those events that had one. */
    public record Values(long count, BigDecimal sum, BigDecimal min, BigDecimal max) {
        public static Values of(BigDecimal value) {
            return new Values(1, value, value, value);
        }

        public Values plus(Values more) {
            return new Values(count + more.count, sum.add(more.sum), min.min(more.min), max.max(more.max));
        }
    }

    public static InteractionAggregate impression(Target target, Instant at) {
        return new InteractionAggregate(IMPRESSION, "neutral", true, target, 1, null, at);
    }

    /** The type under which a reversal of a positive type is kept, so that no cap or metric counts it as one of that type. */
    public static String reversalOf(String type) {
        return type + REVERSAL;
    }

    public boolean reverses() {
        return type.endsWith(REVERSAL);
    }

    InteractionAggregate plus(InteractionAggregate alike) {
        Values both = (values == null || alike.values == null)
                ? (values == null ? alike.values : values)
                : values.plus(alike.values);
        return new InteractionAggregate(
                type,
                classification,
                contact,
                target,
                count + alike.count,
                both,
                last.isAfter(alike.last) ? last : alike.last);
    }

    /** Asking for impressions finds every kind of contact. */
    public boolean isOf(String wantedType) {
        return wantedType.equals(IMPRESSION) ? contact : type.equals(wantedType);
    }
}
