package dev.nextbest.decisioning.replay;

import dev.nextbest.decisioning.condition.FieldPath;
import dev.nextbest.decisioning.condition.Value;
import dev.nextbest.decisioning.engine.Block;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.engine.Pick;
import dev.nextbest.decisioning.engine.Stage;
import dev.nextbest.decisioning.recommend.Hearing;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One decision, before and after. It keeps little, since a job holds many.
 *
 * @param cause what blocks the first offer that it lost; null if it lost none, or only to better ones
 * @param group the customer's value of the fairness attribute
 */
record Replayed(
        String customerId,
        Side before,
        Side after,
        @Nullable LossCause cause,
        @Nullable Value group) {

    /** @param value the sum of each offer's propensity times its worth */
    record Side(List<OfferPlan> offers, double value) {

        static Side of(Hearing hearing, OfferValue worth) {
            List<Pick> picks = hearing.decision().picks();
            return new Side(
                    picks.stream().map(pick -> pick.candidate().plan()).toList(),
                    picks.stream()
                            .mapToDouble(pick -> pick.option().trial().propensity()
                                    * worth.of(pick.candidate().plan().offer()))
                            .sum());
        }

        List<String> ids() {
            return offers.stream().map(OfferPlan::id).toList();
        }
    }

    /** The rule's id and name are null for a check that is no rule or policy. */
    record LossCause(
            Stage stage, @Nullable String ruleId, @Nullable String ruleName, String reason) {}

    static Replayed of(Hearing present, Hearing changed, OfferValue worth, @Nullable FieldPath groupedBy) {
        Side before = Side.of(present, worth);
        Side after = Side.of(changed, worth);
        LossCause cause = before.offers().stream()
                .filter(plan -> !after.ids().contains(plan.id()))
                .findFirst()
                .flatMap(lost -> whyGone(lost, changed, after.offers().isEmpty()))
                .orElse(null);
        return new Replayed(
                present.request().customerId(),
                before,
                after,
                cause,
                groupedBy == null ? null : present.situation().facts().get(groupedBy));
    }

    boolean changed() {
        return !before.ids().equals(after.ids());
    }

    boolean emptied() {
        return !before.offers().isEmpty() && after.offers().isEmpty();
    }

    /** Empty if it was only outranked. */
    private static Optional<LossCause> whyGone(OfferPlan lost, Hearing changed, boolean emptied) {
        Optional<OfferPlan> plan = changed.snapshot().offer(lost.id());
        if (plan.isEmpty()) {
            return Optional.of(new LossCause(Stage.STATUS, null, null, "The offer is deleted."));
        }
        Optional<Block> block = changed.decision().blockOf(plan.get());
        if (block.isEmpty() && emptied) {
            return Optional.of(new LossCause(
                    Stage.PLACEMENT, null, null, "The offer qualifies, but the placements cannot all be filled."));
        }
        return block.map(found -> new LossCause(
                found.stage(),
                found.ruleId(),
                found.guard() == null ? null : found.guard().spec().name(),
                found.reason()));
    }
}
