package dev.nextbest.decisioning.core.liquid;

import dev.nextbest.common.condition.EmbeddedJson;
import dev.nextbest.common.text.Text;
import java.math.BigDecimal;
import java.util.AbstractList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * Converts between the types that a template has, and charges the budget for it. A value is null, a Boolean, a
 * BigDecimal, a String, {@link Fragments}, a List, an ObjectNode or a {@link Keyword}. No other object can be reached.
 */
final class LiquidValues {
    /** The literals that only serve in comparisons. */
    enum Keyword {
        EMPTY,
        BLANK
    }

    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d{1,50}(\\.\\d{0,50})?|\\.\\d{1,50})");
    private static final Pattern POSITION = Pattern.compile("-?\\d{1,9}");
    private static final int PARSING_STEPS = 50;
    private static final int CHARACTERS_PARSED_A_STEP = 16;

    private final RenderBudget budget;

    LiquidValues(RenderBudget budget) {
        this.budget = budget;
    }

    static @Nullable Object of(JsonNode json) {
        return switch (json.getNodeType()) {
            case STRING -> json.stringValue();
            case NUMBER -> json.decimalValue();
            case BOOLEAN -> json.booleanValue();
            case ARRAY -> view(json.size(), index -> of(json.get(index)));
            case OBJECT -> json;
            default -> null;
        };
    }

    /** A list whose items are made when they are read, so that a long one costs nothing by itself. */
    static List<@Nullable Object> view(int size, IntFunction<@Nullable Object> item) {
        return new AbstractList<@Nullable Object>() {
            @Override
            public @Nullable Object get(int index) {
                return item.apply(index);
            }

            @Override
            public int size() {
                return size;
            }
        };
    }

    static boolean isTruthy(@Nullable Object value) {
        return value != null && !value.equals(false);
    }

    static boolean isText(@Nullable Object value) {
        return value instanceof String || value instanceof Fragments;
    }

    String text(@Nullable Object value) {
        String text = value instanceof List<?> ? join(items(value), "") : scalarText(value);
        budget.characters(text.length());
        return text;
    }

    private String scalarText(@Nullable Object value) {
        if (value instanceof Fragments fragments) {
            budget.steps(fragments.pieces().size());
            return fragments.text();
        }
        if (value instanceof BigDecimal number) {
            return number.stripTrailingZeros().toPlainString();
        }
        return value == null || value instanceof Keyword ? "" : value.toString();
    }

    Fragments fragments(@Nullable Object value) {
        String text = text(value);
        return value instanceof Fragments fragments ? fragments : Fragments.of(Fragment.Kind.VALUE, text);
    }

    String join(List<?> items, String separator) {
        StringBuilder joined = new StringBuilder();
        for (int i = 0; i < items.size(); i++) {
            joined.append(i == 0 ? "" : separator).append(text(items.get(i)));
            RenderBudget.checkText(joined.length());
        }
        return joined.toString();
    }

    Optional<BigDecimal> asNumber(@Nullable Object value) {
        if (value instanceof Boolean flag) {
            return Optional.of(flag ? BigDecimal.ONE : BigDecimal.ZERO);
        }
        if (value instanceof BigDecimal number) {
            return Optional.of(number);
        }
        String text = isText(value) ? text(value).strip() : "";
        return NUMBER.matcher(text).matches() ? Optional.of(new BigDecimal(text)) : Optional.empty();
    }

    /** What is no number counts as 0. */
    double number(@Nullable Object value) {
        return asNumber(value).orElse(BigDecimal.ZERO).doubleValue();
    }

    /** For a filter that goes through a list. Any other value is a list of one. */
    List<?> items(@Nullable Object value) {
        Object structure = structure(value);
        if (structure instanceof List<?> list) {
            RenderBudget.checkList(list.size());
            budget.steps(list.size());
            return list;
        }
        return structure == null ? List.of() : List.of(structure);
    }

    /** As in conditions, a text may hold a list or an object as JSON, because it came in a cell of a file. */
    @Nullable
    Object structure(@Nullable Object value) {
        if (value instanceof String text && (text.startsWith("[") || text.startsWith("{"))) {
            budget.steps(PARSING_STEPS + text.length() / CHARACTERS_PARSED_A_STEP);
            return of(EmbeddedJson.in(JsonNodeFactory.instance.stringNode(text)));
        }
        return value;
    }

    int size(@Nullable Object value) {
        Object structure = structure(value);
        if (structure instanceof List<?> list) {
            return list.size();
        }
        if (structure instanceof ObjectNode object) {
            return object.size();
        }
        return isText(structure) ? text(structure).length() : 0;
    }

    @Nullable
    Object property(@Nullable Object owner, String name) {
        budget.steps(1);
        Object structure = structure(owner);
        JsonNode member = structure instanceof ObjectNode object ? member(object, name) : null;
        if (member != null) {
            return of(member);
        }
        if (name.equals("size") && structure != null) {
            return BigDecimal.valueOf(size(structure));
        }
        return structure instanceof List<?> list ? item(list, name) : null;
    }

    private @Nullable JsonNode member(ObjectNode object, String name) {
        if (object.has(name)) {
            return object.get(name);
        }
        budget.steps(object.size());
        String folded = Text.fold(name);
        for (Map.Entry<String, JsonNode> property : object.properties()) {
            budget.characters(property.getKey().length());
            if (Text.fold(property.getKey()).equals(folded)) {
                return property.getValue();
            }
        }
        return null;
    }

    private static @Nullable Object item(List<?> list, String name) {
        int position = switch (name) {
            case "first" -> 0;
            case "last" -> -1;
            default -> POSITION.matcher(name).matches() ? Integer.parseInt(name) : list.size();
        };
        int index = position < 0 ? position + list.size() : position;
        return index >= 0 && index < list.size() ? list.get(index) : null;
    }
}
