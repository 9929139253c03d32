package dev.nextbest.decisioning.core.liquid;

import dev.nextbest.common.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The filters that change a text. */
final class TextFilters {
    private static final Pattern SPACES = Pattern.compile("(?U)\\s+");
    private static final Pattern NEWLINE = Pattern.compile("\r?\n");
    private static final Map<String, String> HTML_BLOCKS =
            Map.of("<script", "</script>", "<style", "</style>", "<!--", "-->");

    private TextFilters() {}

    static List<LiquidFilter> all() {
        return List.of(
                new LiquidFilter("default", 1, 2, TextFilters::orDefault),
                new LiquidFilter("append", 1, 1, call -> call.fragments().followedBy(addition(call))),
                new LiquidFilter("prepend", 1, 1, call -> addition(call).followedBy(call.fragments())),
                new LiquidFilter("upcase", 0, 0, call -> call.fragments().map(text -> text.toUpperCase(Locale.ROOT))),
                new LiquidFilter("downcase", 0, 0, call -> call.fragments().map(text -> text.toLowerCase(Locale.ROOT))),
                new LiquidFilter("capitalize", 0, 0, call -> call.changed(TextFilters::capitalize)),
                new LiquidFilter("strip", 0, 0, call -> strip(call, true, true)),
                new LiquidFilter("lstrip", 0, 0, call -> strip(call, true, false)),
                new LiquidFilter("rstrip", 0, 0, call -> strip(call, false, true)),
                new LiquidFilter("strip_newlines", 0, 0, call -> replaceInPieces(call, NEWLINE, "")),
                new LiquidFilter("normalize_whitespace", 0, 0, call -> replaceInPieces(call, SPACES, " ")),
                new LiquidFilter("newline_to_br", 0, 0, TextFilters::newlineToBr),
                new LiquidFilter("strip_html", 0, 0, call -> call.changed(text -> stripHtml(text, call))),
                new LiquidFilter("replace", 1, 2, TextFilters::replace),
                new LiquidFilter("replace_first", 1, 2, call -> replaceOne(call, String::indexOf)),
                new LiquidFilter("replace_last", 1, 2, call -> replaceOne(call, String::lastIndexOf)),
                new LiquidFilter("remove", 1, 1, TextFilters::replace),
                new LiquidFilter("remove_first", 1, 1, call -> replaceOne(call, String::indexOf)),
                new LiquidFilter("remove_last", 1, 1, call -> replaceOne(call, String::lastIndexOf)),
                new LiquidFilter("truncate", 0, 2, call -> call.changed(text -> truncate(text, call))),
                new LiquidFilter("truncatewords", 0, 2, call -> call.changed(text -> truncateWords(text, call))),
                new LiquidFilter("split", 1, 1, TextFilters::split));
    }

    private static @Nullable Object orDefault(FilterCall call) {
        Object input = call.input();
        boolean missing = (LiquidValues.isText(input) || input instanceof List<?>)
                ? call.values().size(input) == 0
                : input == null || (input.equals(false) && !LiquidValues.isTruthy(call.argument(1)));
        return missing ? call.argument(0) : input;
    }

    private static Fragments addition(FilterCall call) {
        return call.values().fragments(call.argument(0));
    }

    private static String capitalize(String text) {
        int first = text.isEmpty() ? 0 : text.offsetByCodePoints(0, 1);
        return text.substring(0, first).toUpperCase(Locale.ROOT)
                + text.substring(first).toLowerCase(Locale.ROOT);
    }

    private static Fragments strip(FilterCall call, boolean left, boolean right) {
        // Java does not count the no-break space as whitespace, and JavaScript does.
        String text = call.text().replace('\u00a0', ' ');
        int start = left ? text.length() - text.stripLeading().length() : 0;
        return call.fragments().substring(start, right ? text.stripTrailing().length() : text.length());
    }

    private static Fragments replaceInPieces(FilterCall call, Pattern pattern, String replacement) {
        return call.fragments().map(text -> pattern.matcher(text).replaceAll(replacement));
    }

    /** The newline stays with its piece, so that a subject still loses a value's. */
    private static Fragments newlineToBr(FilterCall call) {
        List<Fragment> pieces = new ArrayList<>();
        for (Fragment piece : call.fragments().pieces()) {
            String[] lines = NEWLINE.split(piece.text(), -1);
            call.state().budget().steps(lines.length);
            pieces.add(piece.with(lines[0]));
            for (int i = 1; i < lines.length; i++) {
                pieces.add(new Fragment(Fragment.Kind.LINE_BREAK, "<br />"));
                pieces.add(piece.with("\n" + lines[i]));
            }
        }
        return new Fragments(pieces);
    }

    private static String stripHtml(String html, FilterCall call) {
        StringBuilder text = new StringBuilder();
        int position = 0;
        for (int open = html.indexOf('<'); open >= 0; open = html.indexOf('<', position)) {
            int end = endOfElement(html, open, call.state().budget());
            if (end < 0) {
                break;
            }
            text.append(html, position, open);
            position = end;
        }
        return text.append(html, position, html.length()).toString();
    }

    private static int endOfElement(String html, int open, RenderBudget budget) {
        for (Map.Entry<String, String> block : HTML_BLOCKS.entrySet()) {
            if (html.startsWith(block.getKey(), open)) {
                int close = html.indexOf(block.getValue(), open);
                if (close >= 0) {
                    return close + block.getValue().length();
                }
                budget.characters(html.length() - (long) open);
            }
        }
        int close = html.indexOf('>', open);
        return close < 0 ? close : close + 1;
    }

    private static Object replace(FilterCall call) {
        return call.changed(text -> {
            List<String> parts = parts(text, call);
            String replacement = call.textAt(1, "");
            RenderBudget.checkText((parts.size() - 1L) * replacement.length());
            return String.join(replacement, parts);
        });
    }

    private static Object replaceOne(FilterCall call, BiFunction<String, String, Integer> find) {
        return call.changed(text -> {
            String wanted = call.soughtIn(text);
            int at = find.apply(text, wanted);
            return at < 0 ? text : text.substring(0, at) + call.textAt(1, "") + text.substring(at + wanted.length());
        });
    }

    private static String truncate(String text, FilterCall call) {
        int length = Math.max(0, call.integerAt(0, 50));
        String ending = call.textAt(1, "...");
        if (text.length() <= length) {
            return text;
        }
        return length <= ending.length() ? ending : Text.shorten(text, length - ending.length()) + ending;
    }

    private static String truncateWords(String text, FilterCall call) {
        List<String> words = List.of(SPACES.split(text, -1));
        int count = Math.max(1, call.integerAt(0, 15));
        return words.size() <= count
                ? String.join(" ", words)
                : String.join(" ", words.subList(0, count)) + call.textAt(1, "...");
    }

    private static List<String> split(FilterCall call) {
        List<String> parts = parts(call.text(), call);
        int size = parts.size();
        while (size > 0 && parts.get(size - 1).isEmpty()) {
            size--;
        }
        RenderBudget.checkList(size);
        return parts.subList(0, size);
    }

    /** What lies around the first argument, or the characters if that is empty. */
    private static List<String> parts(String text, FilterCall call) {
        String separator = call.soughtIn(text);
        if (separator.isEmpty()) {
            call.state().budget().steps(text.length());
            return text.codePoints().mapToObj(Character::toString).toList();
        }
        List<String> parts = new ArrayList<>();
        int start = 0;
        for (int at = text.indexOf(separator); at >= 0; at = text.indexOf(separator, start)) {
            call.state().budget().steps(1);
            parts.add(text.substring(start, at));
            start = at + separator.length();
        }
        parts.add(text.substring(start));
        return parts;
    }
}
