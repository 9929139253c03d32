package dev.nextbest.decisioning.training;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.decisioning.ml.learner.Label;
import dev.nextbest.decisioning.ml.learner.Presentation;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * Where one offer of one occasion stands.
 *
 * @param firstTrainedAt by the server's clock; the other times are the sender's
 * @param attributes those of the first of its outcomes that had any, unless it is an orphan
 * @param goalId set if the label is whether that goal was reached; the offer may then be {@link ActionSpace#NO_OFFER}
 */
public record OfferProgress(
        String offerId,
        @Nullable String channelId,
        @JsonProperty("verdict") Label label,
        Instant shownAt,
        Instant answeredAt,
        @JsonProperty("firstTaughtAt") Instant firstTrainedAt,
        Presentation presentation,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable ObjectNode attributes,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String goalId) {
    /** One that an earlier release stored has no presentation. */
    public OfferProgress {
        presentation = requireNonNullElse(presentation, Presentation.UNKNOWN);
    }

    /** One that recommend recorded itself. */
    public static OfferProgress shown(
            String offerId,
            @Nullable String channelId,
            Presentation presentation,
            Instant at,
            @Nullable String goalId) {
        return new OfferProgress(offerId, channelId, Label.UNANSWERED, at, at, at, presentation, null, goalId);
    }

    /** A success outranks a failure, whichever came first. */
    OfferProgress after(Label reported, Instant at, @Nullable ObjectNode reportedAttributes) {
        boolean further = reported.compareTo(label) > 0;
        return new OfferProgress(
                offerId,
                channelId,
                further ? reported : label,
                shownAt,
                further ? at : answeredAt,
                firstTrainedAt,
                presentation,
                attributes == null ? reportedAttributes : attributes,
                goalId);
    }
}
