package dev.nextbest.decisioning.scoring;

import dev.nextbest.decisioning.condition.Facts;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A model's view of one customer. The facts are that customer's, about the offer. */
public interface Assessor {
    /** Stands in when there is no model. */
    Assessor NONE = new Assessor() {
        @Override
        public Belief assess(String offerId, @Nullable String channelId, Facts facts) {
            return Belief.NONE;
        }

        @Override
        public List<Contribution> explain(String offerId, @Nullable String channelId, Facts facts) {
            return List.of();
        }
    };

    /** May throw a {@link ScoringFailure}. */
    Belief assess(String offerId, @Nullable String channelId, Facts facts);

    /** Largest first. */
    List<Contribution> explain(String offerId, @Nullable String channelId, Facts facts);
}
