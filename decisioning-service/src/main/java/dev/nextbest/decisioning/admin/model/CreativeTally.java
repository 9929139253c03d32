package dev.nextbest.decisioning.admin.model;

import dev.nextbest.decisioning.core.statistics.Lift;
import dev.nextbest.decisioning.core.statistics.WeightedRate;
import dev.nextbest.decisioning.ml.learner.Label;
import dev.nextbest.decisioning.training.LabeledOffer;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The trials of one creative, or of several together. */
final class CreativeTally {
    final WeightedRate rate = new WeightedRate();
    private long trials;
    private long impressions;
    private long successes;
    private BigDecimal value = BigDecimal.ZERO;

    /** @param response null if nothing has been recorded of it */
    void chosen(double chance, @Nullable LabeledOffer response) {
        boolean success = response != null && response.progress().label() == Label.SUCCESS;
        BigDecimal earned = response == null ? BigDecimal.ZERO : response.value();
        trials++;
        impressions += response == null ? 0 : 1;
        successes += success ? 1 : 0;
        value = value.add(earned);
        rate.drawn(chance, success, earned.doubleValue());
    }

    void add(CreativeTally other) {
        trials += other.trials;
        impressions += other.impressions;
        successes += other.successes;
        value = value.add(other.value);
        rate.add(other.rate);
    }

    /** @param peers it and its rivals */
    CreativeResults.Performance among(Collection<CreativeTally> peers) {
        List<CreativeTally> rivals = peers.stream()
                .filter(peer -> !peer.equals(this) && peer.trials > 0)
                .sorted(Comparator.comparingDouble(
                        peer -> -peer.rate.sequential().estimate()))
                .toList();
        int pairs = rivals.size() * (rivals.size() + 1) / 2;
        List<Optional<Lift>> lifts = rivals.stream()
                .map(rival -> Lift.of(rate.effective(), rival.rate.effective(), pairs))
                .toList();
        return new CreativeResults.Performance(
                trials,
                impressions,
                successes,
                value,
                rate.sequential(),
                rate.valuePerTrial(),
                lifts.stream().findFirst().flatMap(Function.identity()).orElse(null),
                standing(lifts));
    }

    private static CreativeResults.Standing standing(List<Optional<Lift>> lifts) {
        DoubleSummaryStatistics proven = lifts.stream()
                .mapToDouble(lift -> lift.filter(Lift::significant)
                        .map(one -> one.absolute().estimate())
                        .orElse(0.0))
                .summaryStatistics();
        if (proven.getMin() < 0) {
            return CreativeResults.Standing.BEATEN;
        }
        return proven.getCount() > 0 && proven.getMin() > 0
                ? CreativeResults.Standing.BEST
                : CreativeResults.Standing.UNDECIDED;
    }
}
