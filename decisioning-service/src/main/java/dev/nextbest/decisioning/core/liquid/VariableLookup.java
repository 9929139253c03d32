package dev.nextbest.decisioning.core.liquid;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldMap;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.Value;
import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * A name with the steps after it, as in {@code customer.accounts[0].type}.
 *
 * @param bare the name as a field without a prefix
 * @param source what the name stands for if it is a prefix, and otherwise {@code BARE}
 */
record VariableLookup(FieldPath bare, FieldPath.Source source, List<LiquidExpression> steps)
        implements LiquidExpression {
    static VariableLookup of(String name, List<LiquidExpression> steps) {
        FieldPath.Source source = switch (Text.fold(name)) {
            case "customer" -> FieldPath.Source.CUSTOMER;
            case "attributes" -> FieldPath.Source.ATTRIBUTES;
            case "context" -> FieldPath.Source.CONTEXT;
            case "offer" -> FieldPath.Source.OFFER;
            case "metric" -> FieldPath.Source.METRIC;
            default -> FieldPath.Source.BARE;
        };
        return new VariableLookup(
                new FieldPath(name, FieldPath.Source.BARE, Text.fold(name), List.of()), source, steps);
    }

    /** The field that it reads, unless that is only known when it runs. */
    Optional<FieldPath> field() {
        if (source == FieldPath.Source.BARE) {
            return Optional.of(bare);
        }
        return !steps.isEmpty()
                        && steps.get(0) instanceof ExpressionCompiler.Constant step
                        && step.value() instanceof String name
                ? Optional.of(prefixed(name))
                : Optional.empty();
    }

    private FieldPath prefixed(String name) {
        return new FieldPath(bare.written() + "." + name, source, Text.fold(name), List.of());
    }

    @Override
    public @Nullable Object evaluate(RenderState state) {
        state.budget().steps(1);
        Map<String, @Nullable Object> scope = state.scopeOf(bare.written());
        if (scope.containsKey(bare.written())) {
            return descend(scope.get(bare.written()), 0, state);
        }
        if (source != FieldPath.Source.BARE && !steps.isEmpty()) {
            return descend(read(state.facts().get(prefixed(key(0, state)))), 1, state);
        }
        Value given = state.given().get(bare);
        return descend(given == null ? fromFacts(state) : read(given), 0, state);
    }

    private @Nullable Object fromFacts(RenderState state) {
        Facts facts = state.facts();
        return switch (source) {
            case CUSTOMER -> whole(facts.customer(), state);
            case ATTRIBUTES -> whole(facts.attributes(), state);
            case CONTEXT -> whole(facts.context(), state);
            case OFFER -> whole(facts.offer(), state);
            case METRIC, EVENT, BARE, ITEM -> read(facts.get(bare));
        };
    }

    private static ObjectNode whole(FieldMap fields, RenderState state) {
        ObjectNode object = fields.toObject();
        state.budget().steps(object.size());
        return object;
    }

    private static @Nullable Object read(@Nullable Value value) {
        return value == null ? null : LiquidValues.of(value.json());
    }

    private @Nullable Object descend(@Nullable Object start, int firstStep, RenderState state) {
        Object reached = start;
        for (int step = firstStep; step < steps.size() && reached != null; step++) {
            reached = state.values().property(reached, key(step, state));
        }
        return reached;
    }

    private String key(int step, RenderState state) {
        return state.values().text(steps.get(step).evaluate(state));
    }
}
