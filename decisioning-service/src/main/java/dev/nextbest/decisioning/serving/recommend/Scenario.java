package dev.nextbest.decisioning.serving.recommend;

import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A configuration to simulate decisions with.
 *
 * @param flowKey replaces the request's
 * @param reweighted what each flow is replaced with
 */
public record Scenario(
        CatalogSnapshot snapshot,
        @Nullable String flowKey,
        UnaryOperator<FlowPlan> reweighted,
        ExternalScorers external) {

    public static Scenario of(CatalogSnapshot snapshot) {
        return new Scenario(snapshot, null, flow -> flow, ExternalScorers.NONE);
    }

    public Scenario inFlow(@Nullable String key) {
        return new Scenario(snapshot, key, reweighted, external);
    }

    Scenario scoredBy(ExternalScorers scorers) {
        return new Scenario(snapshot, flowKey, reweighted, scorers);
    }

    /** Each flow is copied once, because its candidate index is kept by its identity. */
    public Scenario weighted(NodeConfigs.Weights weights) {
        Map<String, FlowPlan> copies = new ConcurrentHashMap<>();
        return new Scenario(
                snapshot,
                flowKey,
                flow -> copies.computeIfAbsent(flow.key() + ":" + flow.version(), key -> flow.scoredBy(weights)),
                external);
    }

    /** Throws a 400 for a channel or a flow that it does not have. */
    public void check(RecommendRequest request) {
        ask(request);
    }

    ResolvedRequest ask(RecommendRequest request) {
        ResolvedRequest resolved =
                ResolvedRequest.of(flowKey == null ? request : request.of(request.customerKey(), flowKey), snapshot);
        return new ResolvedRequest(
                resolved.request(), reweighted.apply(resolved.flow()), resolved.channelContext(), external);
    }
}
