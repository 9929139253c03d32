package dev.nextbest.ai.rule.grammar;

import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.text.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The names that a tenant's sentences can use. */
public record Vocabulary(
        List<KnownField> fields,
        List<Ref> categories,
        List<Ref> offers,
        List<KnownChannel> channels,
        List<Ref> segments) {
    /** What a field's sampled values are, beyond their data type. */
    public enum ValueShape {
        PLAIN,
        FLAG,
        DATE,
        VERSION,
        TAGS,
        OBJECTS
    }

    /**
     * @param values as they are stored, if the field has only a few; of tags, the single tags
     * @param items the fields of a list's objects
     * @param commonItems the names of those that so many customers have that they cannot be someone's data
     */
    public record KnownField(
            String name,
            String dataType,
            List<String> values,
            ValueShape shape,
            List<KnownField> items,
            List<String> commonItems) {
        private static final Pattern OPTING =
                Pattern.compile("(?:(?<before>.+)_)?opt(?:ed)?_?(?<way>in|out)(?:_(?:of_|to_)?(?<after>.+))?");

        boolean isNumeric() {
            return Set.of("integer", "bigint", "numeric").contains(dataType);
        }

        boolean isText() {
            return dataType.matches("varchar|text");
        }

        boolean isFlag() {
            return shape == ValueShape.FLAG;
        }

        String path() {
            return "customer." + name;
        }

        /** "has_credit_card" is also "credit card", and "email" also "email address". */
        String pattern() {
            if (isFlag()) {
                String stem = name.replaceFirst("^(has|is)_(?=.)", "").replaceFirst("(?<=.)_(flag|yn)$", "");
                return "(?:" + spelled(name) + "|" + spelled(stem) + opting(stem) + ")";
            }
            String stem = Text.fold(name).replaceFirst("(address|number)$", "");
            return stem.matches("email|phone|mobile|telephone")
                    ? stem.replace("email", "e-?mail") + "(?:[ _-]?(?:address(?:es)?|numbers?)|s)?"
                    : spelled(name);
        }

        /** Finds any of its values, the longest first. */
        String valuePattern() {
            return values.isEmpty()
                    ? "(?!)"
                    : values.stream()
                            .sorted(Comparator.comparing(value -> -value.length()))
                            .map(Vocabulary::spelled)
                            .collect(Collectors.joining("|", "(?:", ")"));
        }

        /** The value that is meant, as it is stored. */
        Optional<String> stored(String written) {
            return values.stream()
                    .filter(value -> value.equals(written))
                    .findFirst()
                    .or(() -> values.stream()
                            .filter(value -> Set.of(Text.fold(value), Text.fold(value) + "s")
                                    .contains(Text.fold(written)))
                            .findFirst());
        }

        /** "email_opt_out" is also "opted out of email". */
        private static String opting(String stem) {
            Matcher parts = OPTING.matcher(Text.snakeCase(stem));
            if (!parts.matches()) {
                return "";
            }
            String verb = "opt(?:ed|s)?[ -]?" + parts.group("way");
            return Optional.ofNullable(parts.group("before"))
                    .or(() -> Optional.ofNullable(parts.group("after")))
                    .map(what -> "|" + verb + " (?:of|from|to|for) " + spelled(what))
                    .orElse("|" + verb);
        }
    }

    public record KnownChannel(String id, String name, String channelType) {}

    /** A category, an offer or a channel. */
    record Target(String scope, Ref entity) {}

    /** Finds a name whatever its case, separators and plural. */
    static String spelled(String name) {
        String words = Stream.of(name.replaceAll("(?<=\\p{Ll})(?=\\p{Lu})", " ")
                        .toLowerCase(Locale.ROOT)
                        .replaceFirst("(?<=\\p{L}{3})s$", "")
                        .split("[^\\p{L}\\d]+", -1))
                .filter(word -> !word.isEmpty())
                .collect(Collectors.joining("[ _-]?"));
        return words.isEmpty() ? "(?!)" : words + "s?";
    }

    public Optional<KnownField> field(String name) {
        return fields.stream()
                .filter(field -> Text.fold(field.name()).equals(Text.fold(name)))
                .findFirst();
    }

    /** Longest first, so that "credit score" is not read as "score". */
    Stream<KnownField> longestFirst() {
        return fields.stream()
                .sorted(Comparator.comparing(field -> -field.name().length()));
    }

    Stream<KnownField> longestFirst(ValueShape shape) {
        return longestFirst().filter(field -> field.shape() == shape);
    }
}
