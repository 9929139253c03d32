package dev.nextbest.decisioning.training;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.common.storage.BinaryCopy;
import dev.nextbest.decisioning.ml.learner.Label;
import dev.nextbest.decisioning.ml.value.ValueChange;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How one offer of one occasion has turned out so far.
 *
 * @param impression whether it began with an impression, which later outcomes can then answer
 * @param value of its positive outcomes together, less its reversals
 * @param orphan the occasion itself, when it is not a decision
 * @param converted null without a conversion
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
@StoredFormat("offer-response")
public record LabeledOffer(
        UUID occasionId,
        String customerId,
        OfferProgress progress,
        boolean impression,
        BigDecimal value,
        @Nullable DecisionFeatures orphan,
        @Nullable Converted converted) {
    private static final int COLUMNS = 8;

    /** Whether any of its conversions had a value. */
    public enum Converted {
        WITHOUT_VALUE,
        WITH_VALUE
    }

    /** @param subject the offer's id, or {@link #subjectOf} a goal */
    public record Key(UUID occasionId, String subject) {}

    public static LabeledOffer of(
            UUID occasionId,
            String customerId,
            OfferProgress progress,
            boolean impression,
            @Nullable DecisionFeatures orphan) {
        return new LabeledOffer(occasionId, customerId, progress, impression, BigDecimal.ZERO, orphan, null);
    }

    public static String subjectOf(String goalId) {
        return "goal:" + goalId;
    }

    /** As new rows of their table. */
    public static BinaryCopy rows(UUID tenantId, Collection<LabeledOffer> responses) {
        BinaryCopy rows = new BinaryCopy("response", COLUMNS);
        responses.forEach(response -> rows.row()
                .uuid(tenantId)
                .uuid(response.occasionId())
                .text(response.key().subject())
                .text(response.customerId())
                .time(response.progress().shownAt())
                .flag(response.orphan() != null)
                .flag(response.impression())
                .bytes(Json.MAPPER.writeValueAsBytes(response)));
        return rows;
    }

    public Key key() {
        return new Key(occasionId, progress.goalId() == null ? progress.offerId() : subjectOf(progress.goalId()));
    }

    public LabeledOffer after(OutcomeRecorded outcome, Label label) {
        BigDecimal amount = outcome.positive() || outcome.reverses() ? outcome.conversionValue() : null;
        return new LabeledOffer(
                occasionId,
                customerId,
                progress.after(
                        label,
                        outcome.timestamp(),
                        orphan != null || outcome.attributes().isEmpty() ? null : outcome.attributes()),
                impression,
                amount == null ? value : value.add(amount),
                orphan,
                !outcome.conversion() || converted == Converted.WITH_VALUE
                        ? converted
                        : amount == null ? Converted.WITHOUT_VALUE : Converted.WITH_VALUE);
    }

    /** Whether a model has anything to learn from the difference. */
    public boolean teachesMoreThan(LabeledOffer before) {
        return !progress.equals(before.progress) || !Objects.equals(earned(), before.earned());
    }

    /** As a side of a {@link ValueChange}. One that an earlier release stored tells its conversions only by their value. */
    @Nullable
    Double earned() {
        if (progress.label() != Label.SUCCESS || (converted == null && value.signum() <= 0)) {
            return null;
        }
        return converted == Converted.WITHOUT_VALUE ? ValueChange.UNVALUED : value.doubleValue();
    }
}
