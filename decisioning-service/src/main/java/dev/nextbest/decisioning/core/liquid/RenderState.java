package dev.nextbest.decisioning.core.liquid;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The variables and the output of one render of one template. */
final class RenderState {
    private final Facts facts;
    private final FieldMap given;
    private final RenderBudget budget;
    private final LiquidValues values;
    private final boolean trial;
    private final Map<String, @Nullable Object> assigned = new HashMap<>();
    private final Deque<Map<String, @Nullable Object>> loops = new ArrayDeque<>();
    private final Map<String, Integer> counters = new HashMap<>();
    private List<Fragment> output = new ArrayList<>();
    private int outputLength;

    RenderState(Facts facts, FieldMap given, RenderBudget budget, boolean trial) {
        this.facts = facts;
        this.given = given;
        this.budget = budget;
        this.values = new LiquidValues(budget);
        this.trial = trial;
    }

    Facts facts() {
        return facts;
    }

    /** The creative's declared variables and the flow's computed values. */
    FieldMap given() {
        return given;
    }

    RenderBudget budget() {
        return budget;
    }

    LiquidValues values() {
        return values;
    }

    boolean isTrial() {
        return trial;
    }

    /** The positions of cycles, loops and increments, each under a key that starts with its tag. */
    Map<String, Integer> counters() {
        return counters;
    }

    /** The variables of each running loop, the innermost first. */
    Deque<Map<String, @Nullable Object>> loops() {
        return loops;
    }

    /** The variables of the innermost loop that has this name, or else the assigned ones. */
    Map<String, @Nullable Object> scopeOf(String name) {
        for (Map<String, @Nullable Object> loop : loops) {
            if (loop.containsKey(name)) {
                return loop;
            }
        }
        return assigned;
    }

    void assign(String name, @Nullable Object value) {
        assigned.put(name, value);
    }

    void print(@Nullable Object value) {
        values.fragments(value).pieces().forEach(this::write);
    }

    void writeMarkup(String markup) {
        write(new Fragment(Fragment.Kind.TEMPLATE, markup));
    }

    void write(Fragment piece) {
        if (!piece.text().isEmpty()) {
            outputLength += piece.text().length();
            RenderBudget.checkText(outputLength);
            output.add(piece);
        }
    }

    Fragments written() {
        return new Fragments(output);
    }

    LiquidStatement.Control capture(String name, LiquidStatement body) {
        List<Fragment> outer = output;
        int outerLength = outputLength;
        output = new ArrayList<>();
        outputLength = 0;
        LiquidStatement.Control control = body.run(this);
        assign(name, written());
        output = outer;
        outputLength = outerLength;
        return control;
    }
}
