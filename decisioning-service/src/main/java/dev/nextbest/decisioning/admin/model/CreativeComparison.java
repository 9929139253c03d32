package dev.nextbest.decisioning.admin.model;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.serving.feedback.TrainingSetReader;
import dev.nextbest.decisioning.serving.recommend.DecisionRecord;
import dev.nextbest.decisioning.serving.recommend.RankedOffer;
import dev.nextbest.decisioning.training.LabeledOffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Sums one offer's trials by creative. A learned creative goes mostly to those who like it, so each trial counts by the inverse
 * of the chance that it had.
 */
final class CreativeComparison {
    private final Entity<Offer> offer;
    private final List<Entity<Creative>> creatives;
    private final Map<String, CreativeTally> tallies = new HashMap<>();
    private long trials;
    private long undecided;

    CreativeComparison(Entity<Offer> offer, List<Entity<Creative>> creatives) {
        this.offer = offer;
        this.creatives = creatives;
        creatives.forEach(creative -> tallies.put(creative.id(), new CreativeTally()));
    }

    void add(TrainingSetReader.LabeledDecision labeled) {
        LabeledOffer response = labeled.labeled()
                .filter(one -> one.key().subject().equals(offer.id()))
                .findFirst()
                .orElse(null);
        DecisionRecord decision = labeled.decision();
        if (decision == null) {
            undecided +=
                    addTrial(requireNonNull(response).progress().presentation().creativeId(), 1, Map.of(), response)
                            ? 1
                            : 0;
        } else {
            RankedOffer made = decision.offer(offer.id()).orElseThrow();
            addTrial(
                    made.creativeId(),
                    requireNonNullElse(made.creativeProbability(), 1.0),
                    decision.creativeChances(),
                    response);
        }
    }

    CreativeResults results() {
        List<CreativeResults.CreativeResult> results =
                creatives.stream().map(this::resultOf).toList();
        Map<String, CreativeTally> byVariant = new TreeMap<>();
        creatives.forEach(creative -> Optional.ofNullable(creative.spec().abTestVariant())
                .ifPresent(variant -> byVariant
                        .computeIfAbsent(variant, unused -> new CreativeTally())
                        .add(tallyOf(creative))));
        List<CreativeResults.VariantResult> variants = byVariant.entrySet().stream()
                .map(variant -> new CreativeResults.VariantResult(
                        variant.getKey(), variant.getValue().among(byVariant.values())))
                .toList();
        boolean tooLittle = results.stream()
                        .allMatch(result -> result.performance().lift() == null)
                && variants.stream().allMatch(variant -> variant.performance().lift() == null);
        return new CreativeResults(
                offer.id(),
                offer.spec().creativeSelection(),
                trials,
                tooLittle,
                summary(results, tooLittle),
                results,
                variants,
                undecided == 0
                        ? List.of()
                        : List.of(
                                "%,d of the trials answer no decision. Their creatives may not have been chosen at random."
                                        .formatted(undecided)));
    }

    /** False for a creative that is gone. */
    private boolean addTrial(
            @Nullable String creativeId, double chance, Map<String, Double> chances, @Nullable LabeledOffer response) {
        chances.forEach((rival, its) ->
                Optional.ofNullable(tallies.get(rival)).ifPresent(tally -> tally.rate.contended(its, 1)));
        CreativeTally tally = tallies.get(creativeId);
        if (tally == null) {
            return false;
        }
        if (!chances.containsKey(requireNonNull(creativeId))) {
            tally.rate.contended(chance, 1 / chance);
        }
        tally.chosen(chance, response);
        trials++;
        return true;
    }

    private CreativeResults.CreativeResult resultOf(Entity<Creative> entity) {
        Creative creative = entity.spec();
        List<CreativeTally> peers = creatives.stream()
                .filter(other -> other.spec().channelId().equals(creative.channelId()))
                .map(this::tallyOf)
                .toList();
        return new CreativeResults.CreativeResult(
                entity.id(),
                creative.name(),
                creative.channelId(),
                creative.abTestVariant(),
                tallyOf(entity).among(peers));
    }

    private CreativeTally tallyOf(Entity<Creative> creative) {
        return requireNonNull(tallies.get(creative.id()));
    }

    private String summary(List<CreativeResults.CreativeResult> results, boolean tooLittle) {
        if (tooLittle) {
            return "Too little data. A comparison needs two creatives on one channel with 100 trials each, and about 5 successes in the smaller.";
        }
        String best = results.stream()
                .filter(result -> result.performance().standing() == CreativeResults.Standing.BEST)
                .map(result -> Text.quote(result.name()))
                .collect(Collectors.joining(", "));
        String overall = best.isEmpty()
                ? "No creative is significantly better than all others on its channel so far."
                : "Significantly better than all others on the same channel: %s.".formatted(best);
        return offer.spec().creativeSelection() == Offer.CreativeSelection.LEARNED
                ? overall + " That is over all customers; each of them mostly gets the creative that suits them."
                : overall;
    }
}
