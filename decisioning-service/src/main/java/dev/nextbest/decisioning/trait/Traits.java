package dev.nextbest.decisioning.trait;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * What a model may know of a customer at one moment. Of two traits with the same key, the later one counts.
 *
 * @param readings one {@link Reading} for each name
 */
@SuppressWarnings("ArrayRecordComponent") // A model holds millions of readings; they are never changed or compared.
public record Traits(Shape shape, long[] readings) {
    public static final Traits NONE = new Traits(Shape.of(List.of()), new long[0]);

    /** Has a dot, so that it cannot be taken for a customer's own field. */
    public static final String CHANNEL = "decision.channel";

    /** @param layers later ones overlay earlier ones */
    public static Traits of(Instant now, JsonNode... layers) {
        return new TraitReader(now).read(layers);
    }

    public Traits on(@Nullable String channelId) {
        if (channelId == null) {
            return this;
        }

        long[] extended = Arrays.copyOf(readings, readings.length + 1);
        extended[readings.length] = Reading.category(channelId);
        return new Traits(shape.with(CHANNEL), extended);
    }

    public int size() {
        return readings.length;
    }
}
