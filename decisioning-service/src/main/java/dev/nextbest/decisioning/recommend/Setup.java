package dev.nextbest.decisioning.recommend;

import dev.nextbest.decisioning.engine.Snapshot;
import dev.nextbest.decisioning.flow.FlowPlan;
import dev.nextbest.decisioning.flow.Nodes;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A configuration to rehearse decisions with.
 *
 * @param flowKey replaces the request's
 * @param reweighted what each flow is replaced with
 */
public record Setup(Snapshot snapshot, @Nullable String flowKey, UnaryOperator<FlowPlan> reweighted) {

    public static Setup of(Snapshot snapshot) {
        return new Setup(snapshot, null, flow -> flow);
    }

    public Setup inFlow(@Nullable String key) {
        return new Setup(snapshot, key, reweighted);
    }

    /** Each flow is copied once, because its lineup is kept by its identity. */
    public Setup weighted(Nodes.Weights weights) {
        Map<String, FlowPlan> copies = new ConcurrentHashMap<>();
        return new Setup(
                snapshot,
                flowKey,
                flow -> copies.computeIfAbsent(flow.key() + ":" + flow.version(), key -> flow.scoredBy(weights)));
    }

    /** Throws a 400 for a channel or a flow that it does not have. */
    public void check(RecommendRequest request) {
        ask(request);
    }

    Question ask(RecommendRequest request) {
        Question question =
                Question.of(flowKey == null ? request : request.of(request.customerId(), flowKey), snapshot);
        return new Question(question.request(), reweighted.apply(question.flow()), question.venue());
    }
}
