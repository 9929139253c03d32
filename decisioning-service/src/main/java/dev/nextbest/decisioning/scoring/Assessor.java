package dev.nextbest.decisioning.scoring;

import dev.nextbest.decisioning.condition.Facts;
import java.util.List;
import java.util.function.IntFunction;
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

    /** @param facts by the position of a target */
    default Beliefs assessAll(Slate slate, IntFunction<Facts> facts) {
        Beliefs beliefs = new Beliefs(slate.targets.size());
        for (int i = 0; i < slate.targets.size(); i++) {
            Belief belief =
                    assess(slate.targets.get(i).offerId(), slate.targets.get(i).channelId(), facts.apply(i));
            beliefs.propensity()[i] = belief.propensity();
            beliefs.deviation()[i] = belief.deviation();
        }
        return beliefs;
    }

    /** Largest first. */
    List<Contribution> explain(String offerId, @Nullable String channelId, Facts facts);
}
