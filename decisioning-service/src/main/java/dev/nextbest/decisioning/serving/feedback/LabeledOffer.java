package dev.nextbest.decisioning.serving.feedback;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.decisioning.ml.learner.Label;
import dev.nextbest.decisioning.training.DecisionFeatures;
import dev.nextbest.decisioning.training.ExampleBuilder;
import java.math.BigDecimal;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How one offer of one occasion has turned out so far.
 *
 * @param impression whether it began with an impression, which later outcomes can then answer
 * @param value of its positive outcomes together, less its reversals
 * @param orphan the occasion itself, when it is not a decision
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
@StoredFormat("offer-response")
public record LabeledOffer(
        UUID occasionId,
        String customerId,
        ExampleBuilder.Progress progress,
        boolean impression,
        BigDecimal value,
        @Nullable DecisionFeatures orphan) {
    record Key(UUID occasionId, String offerId) {}

    Key key() {
        return new Key(occasionId, progress.offerId());
    }

    /** A success outranks a failure, whichever came first. */
    LabeledOffer after(OutcomeRecorded outcome, Label label) {
        ExampleBuilder.Progress further = label.compareTo(progress.label()) <= 0
                ? progress
                : new ExampleBuilder.Progress(
                        progress.offerId(),
                        progress.channelId(),
                        label,
                        progress.shownAt(),
                        outcome.timestamp(),
                        progress.firstTrainedAt());
        return new LabeledOffer(occasionId, customerId, further, impression, value.add(valueOf(outcome)), orphan);
    }

    static BigDecimal valueOf(OutcomeRecorded outcome) {
        return (outcome.positive() || outcome.reverses()) && outcome.conversionValue() != null
                ? outcome.conversionValue()
                : BigDecimal.ZERO;
    }
}
