package dev.nextbest.decisioning.engine;

import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.constraint.CompiledRule;
import dev.nextbest.decisioning.catalog.constraint.RuleContext;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.ContactPolicy;
import dev.nextbest.decisioning.catalog.constraint.qualification.QualificationRule;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Every check that an offer must pass, in order and one offer at a time, for saying why it failed. A decision runs the
 * same checks as {@link FilterChain}. Each method returns false once the listener has heard enough.
 */
final class ExplainingFilter {
    private final OfferPlan plan;
    private final DecisionContext context;
    private final boolean mandatory;

    ExplainingFilter(OfferPlan plan, DecisionContext context) {
        this.plan = plan;
        this.context = context;
        this.mandatory = plan.offer().mandatoryAt(context.now().toInstant());
    }

    /** The first rejection that some checks find, or null. */
    static @Nullable Rejection first(Consumer<Predicate<Rejection>> checks) {
        Rejection[] found = new Rejection[1];
        checks.accept(rejection -> {
            found[0] = rejection;
            return false;
        });
        return found[0];
    }

    static Rejection noCreative() {
        return new Rejection(
                Stage.CREATIVE,
                () -> "The offer has 0 usable creatives for this channel and placement, but needs 1:"
                        + " active, with a weight above 0, on a channel that is not paused or archived.");
    }

    /** The checks that do not depend on the creative. */
    boolean checkOffer(Predicate<Rejection> listener) {
        String stopped = plan.stopped();
        boolean excluded = context.excludes(plan);
        return (stopped == null || listener.test(new Rejection(Stage.STATUS, () -> stopped)))
                && (context.flow().inventory().test(plan.target())
                        || listener.test(new Rejection(
                                Stage.INVENTORY,
                                () -> "The offer is not in the inventory of the flow %s."
                                        .formatted(Text.quote(context.flow().key())))))
                && (plan.schedule().includes(context.now())
                        || listener.test(new Rejection(
                                Stage.SCHEDULE, () -> plan.schedule().failure(context.now()))))
                && (!excluded
                        || listener.test(
                                new Rejection(Stage.EXCLUDED, () -> "The request lists the offer in excludeOffers.")));
    }

    boolean checkOption(ScoredVariant variant, Predicate<Rejection> listener) {
        RuleContext ruleContext = variant.ruleContext();
        ChannelResolver.ResolvedPlacement placement = variant.placement();
        return consents(variant, listener)
                && (mandatory || qualifies(ruleContext, listener))
                && context.flow().filters().stream()
                        .allMatch(filter -> holds(filter, ruleContext, Stage.FILTER, "Filtered out", listener))
                && (placement == null
                        || holds(
                                placement.targeting(),
                                ruleContext,
                                Stage.PLACEMENT,
                                "The placement is not for this customer",
                                listener))
                && obeysPolicies(ruleContext, listener)
                && withinBudget(ruleContext, listener);
    }

    boolean obeysPolicies(RuleContext ruleContext, Predicate<Rejection> listener) {
        for (CompiledRule<ContactPolicy> policy : context.flow().policies().binding(ruleContext, mandatory)) {
            if (!passes(policy, ruleContext, Stage.CONTACT_POLICY, listener)) {
                return false;
            }
        }
        return true;
    }

    private boolean consents(ScoredVariant variant, Predicate<Rejection> listener) {
        CreativePlan creative = variant.creative();
        return context.hasConsentFor(creative)
                || listener.test(new Rejection(
                        Stage.CONSENT,
                        () -> "The customer has opted out of %s, and must have consented."
                                .formatted(
                                        creative == null
                                                ? "all channels"
                                                : "this " + creative.channelType() + " channel")));
    }

    private boolean qualifies(RuleContext ruleContext, Predicate<Rejection> listener) {
        if (!holds(plan.eligibility(), ruleContext, Stage.ELIGIBILITY, "Not eligible", listener)) {
            return false;
        }
        for (CompiledRule<QualificationRule> rule : context.flow().rules()) {
            if (!passes(
                    rule,
                    ruleContext,
                    rule.spec().stage() == QualificationRule.RuleStage.FIT ? Stage.FIT : Stage.ELIGIBILITY,
                    listener)) {
                return false;
            }
        }
        return true;
    }

    private static boolean withinBudget(RuleContext ruleContext, Predicate<Rejection> listener) {
        Supplier<String> exhaustion = ruleContext.budget().exhaustion(ruleContext.usage());
        return exhaustion == null || listener.test(new Rejection(Stage.BUDGET, exhaustion));
    }

    private static boolean passes(
            CompiledRule<?> rule, RuleContext ruleContext, Stage stage, Predicate<Rejection> listener) {
        Supplier<String> failure = rule.failure(ruleContext);
        return failure == null || listener.test(new Rejection(stage, rule, failure));
    }

    private static boolean holds(
            Criterion criterion, RuleContext ruleContext, Stage stage, String prefix, Predicate<Rejection> listener) {
        return criterion.holds(ruleContext.facts())
                || listener.test(
                        new Rejection(stage, () -> prefix + ": " + criterion.failure(ruleContext.facts()) + "."));
    }
}
