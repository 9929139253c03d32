package dev.nextbest.decisioning.core.liquid;

import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A filter's input and arguments, in the type that it wants. */
record FilterCall(@Nullable Object input, List<@Nullable Object> arguments, RenderState state) {
    LiquidValues values() {
        return state.values();
    }

    String text() {
        return values().text(input);
    }

    Fragments fragments() {
        return values().fragments(input);
    }

    double number() {
        return values().number(input);
    }

    List<?> items() {
        return values().items(input);
    }

    /** The input's text changed. The result is a value even if the input was markup, which may now be cut anywhere. */
    Object changed(UnaryOperator<String> change) {
        String text = change.apply(text());
        return input instanceof Fragments fragments ? fragments.asValue(text) : text;
    }

    @Nullable
    Object argument(int index) {
        return index < arguments.size() ? arguments.get(index) : null;
    }

    String textAt(int index, String fallback) {
        return argument(index) == null ? fallback : values().text(argument(index));
    }

    int integerAt(int index, int fallback) {
        return argument(index) == null ? fallback : (int) values().number(argument(index));
    }

    /** The first argument, as something to search for in the text. */
    String soughtIn(String text) {
        String wanted = textAt(0, "");
        state.budget().search(text, wanted);
        return wanted;
    }
}
