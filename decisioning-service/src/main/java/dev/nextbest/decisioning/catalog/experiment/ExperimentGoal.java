package dev.nextbest.decisioning.catalog.experiment;

import dev.nextbest.common.event.OutcomeRecorded;
import org.jspecify.annotations.Nullable;

/**
 * What makes a customer a responder, and whether responders are wanted.
 *
 * @param outcome the key of the outcome type, for {@link Experiment.Goal#OUTCOME}
 */
public record ExperimentGoal(Experiment.Goal kind, @Nullable String outcome, boolean fewerIsBetter) {
    public static final ExperimentGoal MORE_SUCCESSES = new ExperimentGoal(Experiment.Goal.POSITIVE, null, false);

    /** Successes and conversions are counted for every experiment. This is for the goals that need a count of their own. */
    public boolean counts(OutcomeRecorded reported) {
        return switch (kind) {
            case POSITIVE, CONVERSION -> false;
            case NEGATIVE -> reported.classification().equals("negative");
            case OUTCOME ->
                reported.interactionType().equals(outcome)
                        && (reported.positive() || !reported.classification().equals("positive"));
        };
    }

    /** Names that count; empty if there is none. */
    String ownCount() {
        return kind == Experiment.Goal.POSITIVE || kind == Experiment.Goal.CONVERSION ? "" : kind + " " + outcome;
    }
}
