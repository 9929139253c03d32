package dev.nextbest.decisioning.ml.learner;

import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.feature.StableHash;
import dev.nextbest.decisioning.ml.value.ValueChange;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * News about one offer made to one customer. Times are epoch milliseconds.
 *
 * @param key from {@link #keyOf}: the same in every training example about that offer on that occasion
 * @param ratings what each scorecard said, by model; its rules need more than the features keep
 * @param previous what an earlier training example said, which this one replaces
 * @param firstTrainedAt when the first training example with this key was made
 * @param value null unless what the offer has earned has changed; that alone is news too, with the label as it was
 * @param goalId set if the label is whether that goal was reached, which only its models of uplift learn
 */
public record TrainingExample(
        long key,
        String offerId,
        FeatureVector features,
        Map<String, Double> ratings,
        Label label,
        @Nullable Label previous,
        long shownAt,
        long answeredAt,
        long firstTrainedAt,
        Presentation presentation,
        @Nullable ValueChange value,
        @Nullable String goalId) {
    /** Training examples fall into this many groups, so that a model can be judged on a group that it was fitted without. */
    public static final int FOLDS = 4;

    /** An outcome that is known at once. */
    public static TrainingExample of(
            String occasion, String offerId, FeatureVector features, boolean success, long at) {
        return new TrainingExample(
                keyOf(occasion, offerId),
                offerId,
                features,
                Map.of(),
                success ? Label.SUCCESS : Label.FAILURE,
                null,
                at,
                at,
                at,
                Presentation.UNKNOWN,
                null,
                null);
    }

    /** What an external model predicted. It comes by itself, before or after the examples with its key, and changes no label. */
    public static TrainingExample rating(String occasion, String offerId, String modelId, double propensity, long at) {
        return new TrainingExample(
                keyOf(occasion, offerId),
                offerId,
                FeatureVector.NONE,
                Map.of(modelId, propensity),
                Label.UNANSWERED,
                Label.UNANSWERED,
                at,
                at,
                at,
                Presentation.UNKNOWN,
                null,
                null);
    }

    boolean isOnlyRating() {
        return previous != null && !ratings.isEmpty();
    }

    /** Evenly spread, except that all offers of one occasion are in the same fold. */
    public static long keyOf(String occasion, String offerId) {
        return (StableHash.of(occasion + "/" + offerId) & -FOLDS) | foldOf(StableHash.of(occasion));
    }

    public static int foldOf(long key) {
        return (int) (key & (FOLDS - 1));
    }

    TrainingExample anonymous() {
        return new TrainingExample(
                key,
                offerId,
                FeatureVector.NONE,
                ratings,
                label,
                previous,
                shownAt,
                answeredAt,
                firstTrainedAt,
                Presentation.UNKNOWN,
                value,
                goalId);
    }
}
