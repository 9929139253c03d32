package dev.nextbest.decisioning.core.liquid;

import dev.nextbest.common.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A filter, with the least and the most arguments that it takes. */
record LiquidFilter(String name, int least, int most, LiquidFilter.Body body) {
    /** What the filter computes. */
    interface Body {
        @Nullable
        Object apply(FilterCall call);
    }

    private static final class Registry {
        static final Map<String, LiquidFilter> BY_NAME = Stream.of(
                        TextFilters.all(),
                        EncodingFilters.all(),
                        ListFilters.all(),
                        NumberFilters.all(),
                        DateFilters.all())
                .flatMap(List::stream)
                .collect(Collectors.toUnmodifiableMap(LiquidFilter::name, filter -> filter));

        private Registry() {}
    }

    static LiquidFilter named(String name) {
        LiquidFilter filter = Registry.BY_NAME.get(name);
        if (filter == null) {
            String suggestion = Text.nearest(
                            name, Registry.BY_NAME.keySet().stream().sorted().toList())
                    .map(near -> " Did you mean " + Text.quote(near) + "?")
                    .orElse("");
            throw new LiquidException("There is no filter " + Text.quote(name) + "." + suggestion);
        }
        return filter;
    }

    LiquidExpression call(LiquidExpression input, List<LiquidExpression> arguments) {
        if (arguments.size() < least || arguments.size() > most) {
            String count = least == most ? String.valueOf(most) : least + " to " + most;
            throw new LiquidException("The filter %s takes %s %s, not %s."
                    .formatted(name, count, count.equals("1") ? "argument" : "arguments", arguments.size()));
        }
        return state -> {
            Object value = input.evaluate(state);
            List<@Nullable Object> values = new ArrayList<>(arguments.size());
            arguments.forEach(argument -> values.add(argument.evaluate(state)));
            state.budget().steps(1);
            return charged(body.apply(new FilterCall(value, values, state)), state);
        };
    }

    private static @Nullable Object charged(@Nullable Object result, RenderState state) {
        if (LiquidValues.isText(result)) {
            RenderBudget.checkText(state.values().text(result).length());
        }
        return result;
    }
}
