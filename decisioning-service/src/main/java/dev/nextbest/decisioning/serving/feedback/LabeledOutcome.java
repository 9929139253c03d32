package dev.nextbest.decisioning.serving.feedback;

import dev.nextbest.common.Ids;
import dev.nextbest.common.event.Event;
import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.decisioning.ml.learner.Label;
import dev.nextbest.decisioning.serving.recommend.DecisionRecord;
import dev.nextbest.decisioning.serving.recommend.DecisionStore;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An outcome that gives a label, on its way to the occasion that it is about.
 *
 * @param id the outcome's own
 * @param decision the one that it answers, once that is found
 */
record LabeledOutcome(
        UUID id,
        OutcomeRecorded outcome,
        Label label,
        @Nullable DecisionRecord decision) {

    /** Empty for a neutral outcome that is neither an impression nor a reversal. */
    static Optional<LabeledOutcome> of(Event<OutcomeRecorded> event) {
        OutcomeRecorded outcome = event.data();
        Label label = switch (outcome.classification()) {
            // A reversal changes no label, but lowers the value of the response that it belongs to.
            case "positive" -> outcome.reverses() ? Label.UNANSWERED : Label.SUCCESS;
            case "negative" -> Label.FAILURE;
            default -> outcome.contact() || outcome.reverses() ? Label.UNANSWERED : null;
        };
        return Optional.ofNullable(label).map(known -> new LabeledOutcome(event.eventId(), outcome, known, null));
    }

    DecisionStore.Wanted wanted() {
        UUID named =
                Optional.ofNullable(outcome.interactionId()).flatMap(Ids::parse).orElse(null);
        return new DecisionStore.Wanted(named, outcome.customerId(), outcome.offerId(), outcome.latestCause());
    }

    LabeledOutcome answering(@Nullable DecisionRecord found) {
        return new LabeledOutcome(id, outcome, label, found);
    }

    /** Its decision's id; or for an orphan, one that outcomes with the same id of the sender's share. */
    UUID occasionId() {
        if (decision != null) {
            return decision.reply().recommendationId();
        }
        return outcome.interactionId() == null
                ? id
                : Ids.derivedFrom(outcome.customerId(), outcome.interactionId(), outcome.offerId());
    }

    /** A reported impression that names a decision whose impression recommend recorded is that same contact. */
    boolean repeatsRecordedImpression() {
        return outcome.contact()
                && decision != null
                && occasionId().equals(wanted().id())
                && decision.impressions()
                        .anyMatch(shown -> shown.progress().offerId().equals(outcome.offerId()));
    }

    /** Whether only its customer, offer and time can tell which impression it answers. */
    boolean looksForImpression() {
        return decision == null && outcome.interactionId() == null && label != Label.UNANSWERED;
    }

    /** Whether it says nothing of the offer but that revenue was taken back. */
    boolean onlyReverses() {
        return outcome.reverses() && label == Label.UNANSWERED && !outcome.contact();
    }

    Instant happenedAt() {
        return outcome.happenedAt();
    }
}
