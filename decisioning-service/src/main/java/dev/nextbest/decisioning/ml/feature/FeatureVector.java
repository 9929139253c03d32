package dev.nextbest.decisioning.ml.feature;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * What a model may know of a customer at one moment. Of two features with the same key, the later one counts.
 *
 * @param values one {@link FeatureValue} for each name
 */
@SuppressWarnings("ArrayRecordComponent") // A model holds millions of readings; they are never changed or compared.
public record FeatureVector(
        @JsonProperty("shape") FeatureSchema schema,
        @JsonProperty("readings") long[] values) {
    public static final FeatureVector NONE = new FeatureVector(FeatureSchema.of(List.of()), new long[0]);

    /** Has a dot, so that it cannot be taken for a customer's own field. */
    public static final String CHANNEL = "decision.channel";

    /** The prefix of the request's context. */
    public static final String CONTEXT = "context";

    /** The prefix of the attributes that came with an outcome, and not with its decision. */
    public static final String REPORTED = "respond";

    private static final FeatureSchema CHANNEL_ONLY = FeatureSchema.of(List.of(CHANNEL));

    /** @param layers later ones overlay earlier ones */
    public static FeatureVector of(Instant now, JsonNode... layers) {
        return new FeatureExtractor(now).read(layers);
    }

    public static FeatureVector ofChannel(@Nullable String channelId) {
        return channelId == null
                ? NONE
                : new FeatureVector(CHANNEL_ONLY, new long[] {FeatureValue.category(channelId)});
    }

    public FeatureVector plus(FeatureVector more) {
        if (more.size() == 0) {
            return this;
        }
        long[] both = Arrays.copyOf(values, size() + more.size());
        System.arraycopy(more.values, 0, both, size(), more.size());
        return new FeatureVector(schema.plus(more.schema), both);
    }

    /** Whether the two agree in all that does not depend on the offer. */
    public boolean sameCustomerAs(FeatureVector other) {
        return Arrays.equals(values, 0, schema.commonSize(), other.values, 0, other.schema.commonSize());
    }

    public int size() {
        return values.length;
    }
}
