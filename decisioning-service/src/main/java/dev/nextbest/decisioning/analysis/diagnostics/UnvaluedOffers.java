package dev.nextbest.decisioning.analysis.diagnostics;

import dev.nextbest.common.diagnostics.Insight;
import dev.nextbest.common.diagnostics.Insight.Involved;
import dev.nextbest.common.text.NumberFormats;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.flow.DecisionFlow;
import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.engine.OfferPlan;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the running flows that rank by money among offers which do not say what they are worth. */
final class UnvaluedOffers {
    private static final int MAX_NAMED = 10;
    private static final Insight.Kind SOME = kind(Insight.Severity.WARNING);
    private static final Insight.Kind ALL = kind(Insight.Severity.CRITICAL);

    private UnvaluedOffers() {}

    static Stream<Insight> in(DiagnosticContext diagnostics) {
        return diagnostics
                .snapshot()
                .flows()
                .running()
                .filter(flow -> flow.score().method().ranksByMoney())
                .flatMap(flow -> of(flow, diagnostics).stream());
    }

    private static Optional<Insight> of(FlowPlan flow, DiagnosticContext diagnostics) {
        List<OfferPlan> offers = diagnostics.snapshot().offers().stream()
                .filter(plan -> plan.stopped() == null && flow.inventory().test(plan.target()))
                .toList();
        // A mandatory offer is made whatever it is worth.
        List<Involved> unvalued = offers.stream()
                .filter(plan -> !plan.offer().hasValue() && !plan.offer().mandatory())
                .map(plan -> new Involved("offer", plan.id(), plan.offer().name()))
                .toList();
        if (unvalued.isEmpty()) {
            return Optional.empty();
        }
        Stream<Involved> stored = diagnostics
                .catalog()
                .live(DecisionFlow.class)
                .filter(entity -> entity.spec().key().equals(flow.key()))
                .map(Involved::of);
        return Optional.of(
                (unvalued.size() == offers.size() ? ALL : SOME)
                        .about(
                                Stream.concat(stored, unvalued.stream().limit(MAX_NAMED))
                                        .toList(),
                                "The flow %s has offers without a value".formatted(Text.quote(flow.key())),
                                NumberFormats.say(
                                        "It ranks by money, but there is neither a revenueValue nor a margin for %,d of its %,d active offers, such as %s.",
                                        unvalued.size(),
                                        offers.size(),
                                        Text.quote(unvalued.get(0).name())),
                                "Such an offer is worth 0, and is made only as a trial, until its value has been learned from conversions."));
    }

    private static Insight.Kind kind(Insight.Severity severity) {
        return new Insight.Kind("offer_without_value", severity, "Review offer", "/studio/offers");
    }
}
