package dev.nextbest.decisioning.core.liquid;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** The tags {@code for} and {@code tablerow}. */
record LiquidLoop(LiquidLoop.Header header, LiquidStatement body, LiquidStatement otherwise)
        implements LiquidStatement {
    /** @param key under which {@code offset: continue} finds where the last such loop ended */
    record Header(
            boolean table,
            String variable,
            LiquidExpression collection,
            String key,
            Map<String, LiquidExpression> options) {
        static Header parse(TagArguments arguments, boolean table) {
            String variable = arguments.name();
            arguments.expect("in");
            LiquidExpression collection = arguments.expression();
            String key = "for " + arguments.textFrom(0);
            Map<String, LiquidExpression> options = new HashMap<>();
            while (!arguments.atEnd()) {
                arguments.accept(",");
                String option = arguments.name();
                options.put(option, option(option, arguments, key));
            }
            return new Header(table, variable, collection, key, options);
        }

        private static LiquidExpression option(String name, TagArguments arguments, String key) {
            if (name.equals("reversed")) {
                return new ExpressionCompiler.Constant(true);
            }
            if (!Set.of("limit", "offset", "cols").contains(name)) {
                throw new LiquidException("A loop takes limit, offset and reversed, but not " + Text.quote(name) + ".");
            }
            arguments.expect(":");
            return arguments.accept("continue")
                    ? state -> BigDecimal.valueOf(state.counters().getOrDefault(key, 0))
                    : arguments.term();
        }

        String loopName() {
            return table ? "tablerowloop" : "forloop";
        }

        int count(String option, int fallback, RenderState state) {
            LiquidExpression given = options.get(option);
            Object value = given == null ? null : given.evaluate(state);
            return value == null ? fallback : Math.max(0, (int) state.values().number(value));
        }
    }

    @Override
    public Control run(RenderState state) {
        List<?> all = enumerate(header.collection().evaluate(state), state);
        if (all.isEmpty()) {
            return otherwise.run(state);
        }
        List<?> items = selected(all, state);
        int columns = Math.max(1, header.count("cols", items.size(), state));
        Map<String, @Nullable Object> scope = new HashMap<>();
        state.loops().push(scope);
        Control control = Control.PROCEED;
        for (int i = 0; i < items.size() && control != Control.BREAK; i++) {
            state.budget().iteration();
            scope.put(header.variable(), items.get(i));
            scope.put(header.loopName(), progress(i, items.size(), columns));
            control = header.table() ? runCell(i, items.size(), columns, state) : body.run(state);
        }
        state.loops().pop();
        return Control.PROCEED;
    }

    /** An object gives pairs of name and value, and a text itself. */
    private static List<?> enumerate(@Nullable Object value, RenderState state) {
        Object structure = state.values().structure(value);
        if (structure instanceof ObjectNode object) {
            state.budget().steps(object.size());
            return object.propertyStream()
                    .map(property -> Arrays.asList(property.getKey(), LiquidValues.of(property.getValue())))
                    .toList();
        }
        if (structure instanceof List<?> list) {
            return list;
        }
        return structure != null && state.values().size(structure) > 0 ? List.of(structure) : List.of();
    }

    private List<?> selected(List<?> all, RenderState state) {
        int start = Math.min(header.count("offset", 0, state), all.size());
        int size = Math.min(header.count("limit", all.size(), state), all.size() - start);
        state.counters().put(header.key(), start + size);
        boolean reversed = header.options().containsKey("reversed");
        return LiquidValues.view(size, index -> all.get(start + (reversed ? size - 1 - index : index)));
    }

    private ObjectNode progress(int index, int length, int columns) {
        ObjectNode progress = Json.object()
                .put("index", index + 1)
                .put("index0", index)
                .put("rindex", length - index)
                .put("rindex0", length - index - 1)
                .put("first", index == 0)
                .put("last", index == length - 1)
                .put("length", length);
        int column = index % columns;
        return header.table()
                ? progress.put("row", index / columns + 1)
                        .put("col", column + 1)
                        .put("col0", column)
                        .put("col_first", column == 0)
                        .put("col_last", column == columns - 1)
                : progress;
    }

    private Control runCell(int index, int length, int columns, RenderState state) {
        int column = index % columns + 1;
        state.writeMarkup(column == 1 ? "<tr class=\"row" + (index / columns + 1) + "\">" : "");
        state.writeMarkup("<td class=\"col" + column + "\">");
        Control control = body.run(state);
        state.writeMarkup(
                column == columns || index == length - 1 || control == Control.BREAK ? "</td></tr>" : "</td>");
        return control;
    }
}
