package dev.nextbest.decisioning.core.liquid;

import java.util.List;
import java.util.function.Consumer;

/** A tag, an output, a text or a sequence of them, ready to run. */
interface LiquidStatement {
    /** What the enclosing loop is to do. */
    enum Control {
        PROCEED,
        BREAK,
        CONTINUE
    }

    LiquidStatement NOTHING = state -> Control.PROCEED;

    Control run(RenderState state);

    static LiquidStatement of(Consumer<RenderState> action) {
        return state -> {
            action.accept(state);
            return Control.PROCEED;
        };
    }

    static LiquidStatement sequence(List<LiquidStatement> statements) {
        return state -> {
            for (LiquidStatement statement : statements) {
                state.budget().steps(1);
                Control control = statement.run(state);
                if (control != Control.PROCEED) {
                    return control;
                }
            }
            return Control.PROCEED;
        };
    }
}
