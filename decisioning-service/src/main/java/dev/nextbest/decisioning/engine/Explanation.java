package dev.nextbest.decisioning.engine;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.json.Default;
import dev.nextbest.decisioning.ml.scoring.Contribution;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What became of one offer, and why.
 *
 * @param factors null for a blocked offer that was never scored
 * @param contributions the predictors that moved its propensity most
 * @param valuation only where the flow ranks by money
 */
public record Explanation(
        String offerId,
        String offerName,
        Verdict verdict,
        Stage stage,
        String reason,
        @Nullable String ruleId,
        @Nullable Double score,
        @Nullable Factors factors,
        @Default("[]") List<Contribution> contributions,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Valuation valuation) {

    /** The three fates of an offer. */
    public enum Verdict {
        SELECTED,
        OUTRANKED,
        BLOCKED
    }
}
