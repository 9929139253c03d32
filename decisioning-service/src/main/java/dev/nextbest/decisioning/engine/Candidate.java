package dev.nextbest.decisioning.engine;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An offer that passed every check, with the ways in which it did.
 *
 * @param valuation null unless the flow ranks by money
 */
public record Candidate(
        OfferPlan plan,
        List<ScoredVariant> variants,
        Factors factors,
        double score,
        boolean mandatory,
        @Nullable Valuation valuation) {}
