package dev.nextbest.decisioning.ml.learner;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.decisioning.ml.regression.Position;
import org.jspecify.annotations.Nullable;

/**
 * How an offer was shown.
 *
 * @param slot how many offers of the same reply came before it in its placement
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Presentation(
        @Nullable String creativeId, @Nullable String placementId, int slot) {
    public static final Presentation UNKNOWN = new Presentation(null, null, 0);

    Position position() {
        return placementId == null && slot == 0 ? Position.TOP : new Position(placementId, slot);
    }
}
