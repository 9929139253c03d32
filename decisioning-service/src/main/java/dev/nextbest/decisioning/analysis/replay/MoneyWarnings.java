package dev.nextbest.decisioning.analysis.replay;

import dev.nextbest.common.text.NumberFormats;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What could mislead in the replay of a flow that ranks by money. */
final class MoneyWarnings {
    private MoneyWarnings() {}

    static Stream<String> of(ReplayRequest request, List<ReplayedDecision> all) {
        return Stream.of(reweighted(request, all), unlikeSums(all), tooLittleData(all))
                .flatMap(Optional::stream);
    }

    private static Optional<String> reweighted(ReplayRequest request, List<ReplayedDecision> all) {
        return request.changes().weights() != null && all.stream().anyMatch(ReplayedDecision::ranksByMoney)
                ? Optional.of("With changes.weights, a flow that ranks by money is ranked by the formula instead.")
                : Optional.empty();
    }

    private static Optional<String> unlikeSums(List<ReplayedDecision> all) {
        return all.stream()
                        .anyMatch(one -> one.before().worth().isUplift()
                                != one.after().worth().isUplift())
                ? Optional.of(
                        "The two expected values cannot be compared. Under uplift only what the offers add counts, and otherwise also what customers would have bought anyway.")
                : Optional.empty();
    }

    /** Some replies always try an offer of which little is known, so it takes most of them. */
    private static Optional<String> tooLittleData(List<ReplayedDecision> all) {
        long made = all.stream().filter(one -> !one.after().offers().isEmpty()).count();
        long unsure =
                all.stream().filter(one -> one.after().worth().tooLittleData()).count();
        return 2 * unsure > made
                ? Optional.of(NumberFormats.say(
                        "There is too little data yet to rely on the worth of %,d of the %,d replies with an offer.",
                        unsure, made))
                : Optional.empty();
    }
}
