package dev.nextbest.decisioning.analysis.replay;

import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.text.NumberFormats;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.engine.Candidate;
import dev.nextbest.decisioning.engine.Decision;
import dev.nextbest.decisioning.engine.Explanation;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.engine.Rejection;
import dev.nextbest.decisioning.engine.SelectedOffer;
import dev.nextbest.decisioning.engine.Stage;
import dev.nextbest.decisioning.engine.Valuation;
import dev.nextbest.decisioning.serving.recommend.DecisionResult;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One decision, before and after. It keeps little, since a job holds many.
 *
 * @param cause what blocks the first offer that it lost; null if it lost none, or only to better ones
 * @param reason why the reply differs; null if it does not
 * @param group the customer's value of the fairness attribute
 */
record ReplayedDecision(
        String customerId,
        Side before,
        Side after,
        @Nullable LossCause cause,
        @Nullable String reason,
        @Nullable Value group) {

    private static final String IN_CONTROL_GROUP = "The customer is in the flow's control group, which gets no offer.";
    private static final String WORTHLESS = "No offer is worth more than 0 for the customer, so none is made.";
    private static final String DECLINED = "The model's exploration makes no offer, to learn what happens without one.";

    /** @param stated the sum of each offer's propensity times the value that it states */
    record Side(List<OfferPlan> offers, double stated, ReplyWorth worth) {

        static Side of(DecisionResult result, OfferValue worth) {
            List<SelectedOffer> picks = result.decision().picks();
            return new Side(
                    picks.stream().map(pick -> pick.candidate().plan()).toList(),
                    picks.stream()
                            .mapToDouble(pick -> pick.variant().ruleContext().propensity()
                                    * worth.of(pick.candidate().plan().offer()))
                            .sum(),
                    ReplyWorth.of(result));
        }

        double value(OfferValue field) {
            return field == OfferValue.VALUATION ? worth.amount() : stated;
        }

        List<String> ids() {
            return offers.stream().map(OfferPlan::id).toList();
        }
    }

    /** The rule's id and name are null for a check that is no rule or policy. */
    record LossCause(
            Stage stage, @Nullable String ruleId, @Nullable String ruleName, String reason) {

        /** The same for like causes. Ranking has several, and no rule to tell them apart by. */
        String kind() {
            return stage + ":" + (stage == Stage.RANK ? reason : ruleId);
        }
    }

    static ReplayedDecision of(
            DecisionResult present, DecisionResult changed, OfferValue worth, @Nullable FieldPath groupedBy) {
        Side before = Side.of(present, worth);
        Side after = Side.of(changed, worth);
        LossCause cause = before.offers().stream()
                .filter(plan -> !after.ids().contains(plan.id()))
                .findFirst()
                .flatMap(lost -> whyGone(lost, changed, after.offers().isEmpty()))
                .orElse(null);
        return new ReplayedDecision(
                present.request().customerKey(),
                before,
                after,
                cause,
                cause == null ? whyElse(present, changed) : cause.reason(),
                groupedBy == null ? null : present.context().facts().get(groupedBy));
    }

    boolean changed() {
        return !before.ids().equals(after.ids());
    }

    boolean ranksByMoney() {
        return before.worth().method().ranksByMoney() || after.worth().method().ranksByMoney();
    }

    boolean emptied() {
        return !before.offers().isEmpty() && after.offers().isEmpty();
    }

    /** For a reply that lost nothing to a check. It tells of the first rank that differs. */
    private static @Nullable String whyElse(DecisionResult present, DecisionResult changed) {
        List<SelectedOffer> was = present.decision().picks();
        List<SelectedOffer> is = changed.decision().picks();
        int rank = IntStream.range(0, is.size())
                .filter(i -> i >= was.size()
                        || !was.get(i)
                                .candidate()
                                .plan()
                                .id()
                                .equals(is.get(i).candidate().plan().id()))
                .findFirst()
                .orElse(-1);
        if (rank < 0) {
            return was.size() == is.size() ? null : whyShorter(changed, was.size());
        }
        if (present.context().strategy().control()) {
            return "The customer is no longer in a control group.";
        }
        SelectedOffer pick = is.get(rank);
        String name = Text.quote(pick.candidate().plan().offer().name());
        Optional<OfferPlan> earlier =
                present.snapshot().offer(pick.candidate().plan().id());
        return earlier.isEmpty()
                ? name + " is new."
                : present.decision()
                        .rejectionOf(earlier.get())
                        .map(rejection -> name + " is no longer blocked. " + rejection.reason())
                        .orElseGet(() -> pick.explored()
                                        || (rank < was.size() && was.get(rank).explored())
                                ? NumberFormats.say(
                                        "The model's exploration draws another offer for rank %d.", rank + 1)
                                : NumberFormats.say(
                                        "%s now takes rank %d, with %s.", name, rank + 1, merit(pick.candidate())));
    }

    private static String whyShorter(DecisionResult changed, int before) {
        int after = changed.decision().picks().size();
        return changed.decision().topWorth().isPresent()
                ? NumberFormats.say(
                        "It keeps %d of its %d offers. The others are worth no more than 0, or a cap or the flow leaves no room.",
                        after, before)
                : NumberFormats.say("A cap or the flow leaves room for only %d of its %d offers.", after, before);
    }

    private static String merit(Candidate candidate) {
        Valuation valuation = candidate.valuation();
        return valuation == null
                ? NumberFormats.say("a score of %.4f", candidate.score())
                : "a worth of " + NumberFormats.money(valuation.expectedValue());
    }

    /** Empty if it was only outranked. */
    private static Optional<LossCause> whyGone(OfferPlan lost, DecisionResult changed, boolean emptied) {
        if (changed.context().strategy().control()) {
            return Optional.of(new LossCause(Stage.RANK, null, null, IN_CONTROL_GROUP));
        }
        Optional<OfferPlan> plan = changed.snapshot().offer(lost.id());
        if (plan.isEmpty()) {
            return Optional.of(new LossCause(Stage.STATUS, null, null, "The offer is deleted."));
        }
        Optional<Rejection> rejection = changed.decision().rejectionOf(plan.get());
        if (rejection.isEmpty() && emptied) {
            return Optional.of(whyEmpty(changed));
        }
        return rejection.map(found -> new LossCause(
                found.stage(),
                found.ruleId(),
                found.rule() == null ? null : found.rule().spec().name(),
                found.reason()));
    }

    /** Of a reply for which an offer qualified. */
    private static LossCause whyEmpty(DecisionResult changed) {
        Decision decision = changed.decision();
        if (decision.topWorth().filter(worth -> worth <= 0).isPresent()) {
            return new LossCause(Stage.RANK, null, null, WORTHLESS);
        }
        // The best offer is explained first, and as outranked only if making no offer was drawn.
        if (changed.context().flow().uplift() != null
                && decision.explain().get(0).verdict() == Explanation.Verdict.OUTRANKED) {
            return new LossCause(Stage.RANK, null, null, DECLINED);
        }
        return new LossCause(
                Stage.PLACEMENT, null, null, "The offer qualifies, but the placements cannot all be filled.");
    }
}
