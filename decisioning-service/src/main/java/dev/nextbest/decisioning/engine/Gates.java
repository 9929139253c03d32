package dev.nextbest.decisioning.engine;

import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.check.Guard;
import dev.nextbest.decisioning.check.Trial;
import dev.nextbest.decisioning.condition.Criterion;
import dev.nextbest.decisioning.policy.ContactPolicy;
import dev.nextbest.decisioning.rule.QualificationRule;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Every check that an offer must pass, in order and one offer at a time, for saying why it failed. A decision runs the
 * same checks as {@link Sieves}. Each method returns false once the listener has heard enough.
 */
final class Gates {
    private final OfferPlan plan;
    private final Situation situation;
    private final boolean mandatory;

    Gates(OfferPlan plan, Situation situation) {
        this.plan = plan;
        this.situation = situation;
        this.mandatory = plan.offer().mandatoryAt(situation.now().toInstant());
    }

    /** The first block that some checks find, or null. */
    static @Nullable Block first(Consumer<Predicate<Block>> checks) {
        Block[] found = new Block[1];
        checks.accept(block -> {
            found[0] = block;
            return false;
        });
        return found[0];
    }

    static Block noCreative() {
        return new Block(
                Stage.CREATIVE,
                () -> "The offer has 0 usable creatives for this channel and placement, but needs 1:"
                        + " active, with a weight above 0, on a channel that is not paused or archived.");
    }

    /** The checks that do not depend on the creative. */
    boolean checkOffer(Predicate<Block> listener) {
        String stopped = plan.stopped();
        boolean excluded = situation.excludes(plan);
        return (stopped == null || listener.test(new Block(Stage.STATUS, () -> stopped)))
                && (situation.flow().inventory().test(plan.target())
                        || listener.test(new Block(
                                Stage.INVENTORY,
                                () -> "The offer is not in the inventory of the flow %s."
                                        .formatted(Text.quote(situation.flow().key())))))
                && (plan.schedule().includes(situation.now())
                        || listener.test(
                                new Block(Stage.SCHEDULE, () -> plan.schedule().failure(situation.now()))))
                && (!excluded
                        || listener.test(
                                new Block(Stage.EXCLUDED, () -> "The request lists the offer in excludeOffers.")));
    }

    boolean checkOption(Option option, Predicate<Block> listener) {
        Trial trial = option.trial();
        Venues.Spot spot = option.spot();
        return consents(option, listener)
                && (mandatory || qualifies(trial, listener))
                && situation.flow().filters().stream()
                        .allMatch(filter -> holds(filter, trial, Stage.FILTER, "Filtered out", listener))
                && (spot == null
                        || holds(
                                spot.targeting(),
                                trial,
                                Stage.PLACEMENT,
                                "The placement is not for this customer",
                                listener))
                && obeysPolicies(trial, listener)
                && withinBudget(trial, listener);
    }

    boolean obeysPolicies(Trial trial, Predicate<Block> listener) {
        for (Guard<ContactPolicy> policy : situation.flow().policies().binding(trial, mandatory)) {
            if (!passes(policy, trial, Stage.CONTACT_POLICY, listener)) {
                return false;
            }
        }
        return true;
    }

    private boolean consents(Option option, Predicate<Block> listener) {
        CreativePlan creative = option.creative();
        return situation.hasConsentFor(creative)
                || listener.test(new Block(
                        Stage.CONSENT,
                        () -> "The customer has opted out of %s, and must have consented."
                                .formatted(
                                        creative == null
                                                ? "all channels"
                                                : "this " + creative.channelType() + " channel")));
    }

    private boolean qualifies(Trial trial, Predicate<Block> listener) {
        if (!holds(plan.eligibility(), trial, Stage.ELIGIBILITY, "Not eligible", listener)) {
            return false;
        }
        for (Guard<QualificationRule> rule : situation.flow().rules()) {
            if (!passes(
                    rule,
                    trial,
                    rule.spec().stage() == QualificationRule.RuleStage.FIT ? Stage.FIT : Stage.ELIGIBILITY,
                    listener)) {
                return false;
            }
        }
        return true;
    }

    private static boolean withinBudget(Trial trial, Predicate<Block> listener) {
        Supplier<String> exhaustion = trial.budget().exhaustion(trial.usage());
        return exhaustion == null || listener.test(new Block(Stage.BUDGET, exhaustion));
    }

    private static boolean passes(Guard<?> guard, Trial trial, Stage stage, Predicate<Block> listener) {
        Supplier<String> failure = guard.failure(trial);
        return failure == null || listener.test(new Block(stage, guard, failure));
    }

    private static boolean holds(
            Criterion criterion, Trial trial, Stage stage, String verdict, Predicate<Block> listener) {
        return criterion.holds(trial.facts())
                || listener.test(new Block(stage, () -> verdict + ": " + criterion.failure(trial.facts()) + "."));
    }
}
