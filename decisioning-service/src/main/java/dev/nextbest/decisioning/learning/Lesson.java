package dev.nextbest.decisioning.learning;

import dev.nextbest.decisioning.trait.StableHash;
import dev.nextbest.decisioning.trait.Traits;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * News about one offer made to one customer. Times are epoch milliseconds.
 *
 * @param key from {@link #keyOf}: the same in every lesson about that offer on that occasion
 * @param ratings what each scorecard said, by model; its rules need more than the traits keep
 * @param previous what an earlier lesson said, which this one replaces
 * @param firstTaughtAt when the first lesson with this key was made
 */
public record Lesson(
        long key,
        String offerId,
        Traits traits,
        Map<String, Double> ratings,
        Verdict verdict,
        @Nullable Verdict previous,
        long shownAt,
        long answeredAt,
        long firstTaughtAt) {
    /** Lessons fall into this many groups, so that a model can be judged on a group that it was fitted without. */
    public static final int FOLDS = 4;

    /** An outcome that is known at once. */
    public static Lesson of(String occasion, String offerId, Traits traits, boolean success, long at) {
        return new Lesson(
                keyOf(occasion, offerId),
                offerId,
                traits,
                Map.of(),
                success ? Verdict.SUCCESS : Verdict.FAILURE,
                null,
                at,
                at,
                at);
    }

    /** Evenly spread, except that all offers of one occasion are in the same fold. */
    public static long keyOf(String occasion, String offerId) {
        return (StableHash.of(occasion + "/" + offerId) & -FOLDS) | foldOf(StableHash.of(occasion));
    }

    public static int foldOf(long key) {
        return (int) (key & (FOLDS - 1));
    }

    Lesson anonymous() {
        return new Lesson(key, offerId, Traits.NONE, ratings, verdict, previous, shownAt, answeredAt, firstTaughtAt);
    }
}
