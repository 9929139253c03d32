package dev.nextbest.ai.rule.grammar;

import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** Finds things by their names, which may have any characters. Names are looked up, and never put into a pattern. */
final class NameIndex<T> {
    /** Room for quotes, a plural and a word such as "category". */
    private static final int SLACK = 14;

    private static final Pattern KIND = Pattern.compile(" (?:offers?|category|products?|segment|channel)$");
    private static final Pattern PLURAL = Pattern.compile("(?<=\\p{L}{2})(?:ies|y|(?<=ss|x|ch|sh)es|(?<!s)s)$");

    private final Map<String, List<T>> exact;
    private final Map<String, List<T>> loose;
    private final int longest;

    NameIndex(List<T> things, Function<T, String> name) {
        exact = things.stream().collect(Collectors.groupingBy(thing -> Sentence.normal(name.apply(thing))));
        loose = things.stream().collect(Collectors.groupingBy(thing -> stem(Sentence.normal(name.apply(thing)))));
        longest = exact.keySet().stream().mapToInt(String::length).max().orElse(-SLACK);
    }

    /** Those with just this name, or else with it in another spelling or number. */
    List<T> named(String words) {
        List<T> found = exactly(words);
        String stem = stem(words);
        return !found.isEmpty() || stem.isEmpty() ? found : loose.getOrDefault(stem, List.of());
    }

    /** Case and quotes around the name do not count. */
    List<T> exactly(String words) {
        return exact.getOrDefault(words, exact.getOrDefault(unquoted(words), List.of()));
    }

    /** The longest name that begins at a place and ends where it may. */
    Optional<Stretch<List<T>>> at(String text, int start, IntPredicate mayEnd) {
        int taken = text.indexOf(Sentence.TAKEN, start);
        for (int end = Math.min(taken < 0 ? text.length() : taken, start + longest + SLACK); end > start; end--) {
            if (text.charAt(end - 1) != ' ' && !splitsWord(text, end) && mayEnd.test(end)) {
                List<T> found = whole(text.substring(start, end));
                if (!found.isEmpty()) {
                    return Optional.of(new Stretch<>(found, end));
                }
            }
        }
        return Optional.empty();
    }

    /** A comma after a name is the sentence's, unless the name has it. */
    private List<T> whole(String words) {
        if (",.:;!?(-".indexOf(words.charAt(words.length() - 1)) >= 0) {
            return exactly(words);
        }
        List<T> beforeKind = words.endsWith("offers") ? List.of() : exactly(withoutKind(words));
        return exactly(words).isEmpty() && !beforeKind.isEmpty() ? beforeKind : named(words);
    }

    private static boolean splitsWord(String text, int at) {
        return at < text.length()
                && Character.isLetterOrDigit(text.charAt(at - 1))
                && Character.isLetterOrDigit(text.charAt(at));
    }

    private static String unquoted(String words) {
        boolean quoted = words.length() > 2
                && "\"'".indexOf(words.charAt(0)) >= 0
                && words.charAt(0) == words.charAt(words.length() - 1);
        return quoted ? StringUtils.substring(words, 1, -1) : words;
    }

    private static String withoutKind(String words) {
        return KIND.matcher(words).replaceFirst("");
    }

    private static String stem(String words) {
        return Text.fold(PLURAL.matcher(withoutKind(unquoted(words))).replaceFirst(""));
    }
}
