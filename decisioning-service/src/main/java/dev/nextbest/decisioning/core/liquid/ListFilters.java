package dev.nextbest.decisioning.core.liquid;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The filters over lists. None puts a list into a list, so a template cannot nest values deeper than its data is. */
final class ListFilters {
    /** Numbers come before texts, and what is missing comes last. */
    private record SortKey(
            int rank,
            BigDecimal number,
            String text,
            @Nullable Object item) {}

    private static final Comparator<SortKey> ORDER = Comparator.comparingInt(SortKey::rank)
            .thenComparing(SortKey::number)
            .thenComparing(SortKey::text);

    private ListFilters() {}

    static List<LiquidFilter> all() {
        return List.of(
                new LiquidFilter(
                        "size", 0, 0, call -> BigDecimal.valueOf(call.values().size(call.input()))),
                new LiquidFilter("first", 0, 0, call -> end(call, 0)),
                new LiquidFilter("last", 0, 0, call -> end(call, -1)),
                new LiquidFilter("slice", 1, 2, call -> slice(call, call.integerAt(0, 0), call.integerAt(1, 1))),
                new LiquidFilter("join", 0, 1, call -> call.values().join(call.items(), call.textAt(0, " "))),
                new LiquidFilter("reverse", 0, 0, ListFilters::reverse),
                new LiquidFilter("concat", 1, 1, ListFilters::concat),
                new LiquidFilter(
                        "compact",
                        0,
                        0,
                        call -> call.items().stream().filter(Objects::nonNull).toList()),
                new LiquidFilter("uniq", 0, 0, ListFilters::unique),
                new LiquidFilter(
                        "map",
                        1,
                        1,
                        call -> call.items().stream()
                                .map(item -> keyOf(item, call))
                                .toList()),
                new LiquidFilter("where", 1, 2, call -> matching(call, true).toList()),
                new LiquidFilter("reject", 1, 2, call -> matching(call, false).toList()),
                new LiquidFilter(
                        "find",
                        1,
                        2,
                        call -> call.values().property(matching(call, true).toList(), "first")),
                new LiquidFilter("sort", 0, 1, call -> sort(call, false)),
                new LiquidFilter("sort_natural", 0, 1, call -> sort(call, true)),
                new LiquidFilter("sum", 0, 1, ListFilters::sum));
    }

    private static @Nullable Object end(FilterCall call, int position) {
        Object part = slice(call, position, 1);
        return part instanceof List<?> ? call.values().property(part, "first") : part;
    }

    private static Object slice(FilterCall call, int offset, int length) {
        if (call.values().structure(call.input()) instanceof List<?> list) {
            int start = start(offset, list.size());
            return new ArrayList<>(call.values()
                    .items(list.subList(start, start + count(length, list.size() - start))));
        }
        return call.changed(text -> {
            int[] characters = text.codePoints().toArray();
            int start = start(offset, characters.length);
            return new String(characters, start, count(length, characters.length - start));
        });
    }

    private static int start(int offset, int size) {
        int start = offset < 0 ? size + offset : offset;
        return start < 0 ? size : Math.min(start, size);
    }

    private static int count(int wanted, int available) {
        return Math.max(0, Math.min(wanted, available));
    }

    private static List<?> reverse(FilterCall call) {
        List<?> items = new ArrayList<>(call.items());
        Collections.reverse(items);
        return items;
    }

    private static List<?> concat(FilterCall call) {
        List<@Nullable Object> both = new ArrayList<>(call.items());
        both.addAll(call.values().items(call.argument(0)));
        RenderBudget.checkList(both.size());
        return both;
    }

    private static List<?> unique(FilterCall call) {
        Set<String> seen = new HashSet<>();
        return call.items().stream()
                .filter(item ->
                        seen.add(LiquidValues.isText(item) + call.values().text(item)))
                .toList();
    }

    private static Stream<?> matching(FilterCall call, boolean wanted) {
        LiquidOperators operators = LiquidOperators.in(call.state());
        return call.items().stream().filter(item -> {
            Object key = keyOf(item, call);
            return wanted
                    == (call.argument(1) == null
                            ? LiquidValues.isTruthy(key)
                            : operators.areEqual(key, call.argument(1)));
        });
    }

    private static List<?> sort(FilterCall call, boolean natural) {
        return call.items().stream()
                .map(item -> sortKey(item, call, natural))
                .sorted(ORDER)
                .map(SortKey::item)
                .toList();
    }

    private static SortKey sortKey(@Nullable Object item, FilterCall call, boolean natural) {
        Object key = keyOf(item, call);
        if (key instanceof BigDecimal number && !natural) {
            return new SortKey(0, number, "", item);
        }
        String text = call.values().text(key);
        return new SortKey(key == null ? 2 : 1, BigDecimal.ZERO, natural ? text.toLowerCase(Locale.ROOT) : text, item);
    }

    private static BigDecimal sum(FilterCall call) {
        return NumberFilters.result(call.items().stream()
                .mapToDouble(item -> call.values().number(keyOf(item, call)))
                .reduce(0, Double::sum));
    }

    /** What the item has at the path in the first argument, or without one the item itself. */
    private static @Nullable Object keyOf(@Nullable Object item, FilterCall call) {
        Object reached = item;
        if (call.argument(0) != null) {
            for (String step : call.textAt(0, "").split("\\.", -1)) {
                reached = call.values().property(reached, step);
            }
        }
        return reached;
    }
}
