package dev.nextbest.ai.rule.grammar;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The clauses about a customer's dates and their anniversaries. */
final class DateClauses {
    /** Words that mean the same date, and the names of fields that hold it. */
    private static final Map<String, String> SYNONYMS = Map.of(
            "sign(?:ed)?[ -]?up|joined|registered",
                    "(sign(ed)?up|join(ed)?|regist(ered|ration)|created|(customer|member)since)(at|on|date)?",
            "born|birth ?date|date of birth|birthday", ".*birth.*|dob|born",
            "expires?|expiring|expired", "expir.*");

    private static final String WHEN =
            "(?: (?:is|was|falls))?(?: (?<near>today|tomorrow|yesterday)\\b| in (?=\\d|an? |one|two|three)"
                    + DatePhrase.LENGTH + ")?";
    private static final Pattern ON = Pattern.compile("\\b(?:on|it is|it's) (?:(?:their|the|a|the customer's) )?$");
    private static final Pattern AWAY =
            Pattern.compile("\\b(?:the )?" + DatePhrase.LENGTH + " (?<side>before|after) (?:(?:their|the) )?$");
    private static final Pattern PERIOD = Pattern.compile(
            "(?: (?:is|falls))? (?:(?:in|within) the (?:next|last|past|coming)|this|next|month|week)\\b");
    private static final Pattern BEHAVIOUR =
            Pattern.compile(BehaviourClauses.DID + " (?:in|within|over|during) the (?:last|past|previous)");

    private final Sentence sentence;
    private final Lexicon lexicon;
    private final List<Vocabulary.KnownField> dates;

    private DateClauses(Sentence sentence, Lexicon lexicon) {
        this.sentence = sentence;
        this.lexicon = lexicon;
        this.dates =
                lexicon.vocabulary().longestFirst(Vocabulary.ValueShape.DATE).toList();
    }

    /** A field's own name comes first. Other words for it count only if they fit no other field. */
    static void takeFrom(Sentence sentence, Lexicon lexicon) {
        DateClauses reader = new DateClauses(sentence, lexicon);
        reader.meantBy("birthday").ifPresent(field -> reader.takeAnniversary(field, "birthdays?"));
        reader.dates.forEach(field -> reader.take(field, field.pattern()));
        reader.dates.forEach(field -> reader.take(field, inflected(field)));
        reader.dates.forEach(field -> SYNONYMS.keySet().stream()
                .filter(words -> isNamed(field, words))
                .forEach(words -> reader.take(field, words)));
    }

    /** "last_login_at" is also "logged in", and "renewal_date" also "renews". */
    static String inflected(Vocabulary.KnownField field) {
        String stem = Text.snakeCase(field.name())
                .replaceFirst("(?<=.)_(?:at|on|date|time|timestamp|ts|dt)$", "")
                .replaceFirst("^(?:date_of|date|last)_(?=.)", "")
                .replaceAll("(sign|log|check)(up|in|out)", "$1_$2");
        return Stream.of(stem.split("_", -1))
                .map(word -> word.replaceFirst("(?<=\\p{L}{4})(?:ed|al|es|e|s)$", ""))
                .map(word -> word.isEmpty() ? "(?!)" : word + "(?:\\p{L}?(?:ed|ing)|al|es|e|s)?")
                .collect(Collectors.joining("[ _-]?", "(?:last )?", "(?: date)?"));
    }

    private void take(Vocabulary.KnownField field, String name) {
        if (!sentence.has(lexicon.words(name))) {
            return;
        }
        takeAnniversary(field, "(?:" + name + ") anniversary|anniversary of (?:their |the )?(?:" + name + ")");
        sentence.takeOnwards(
                lexicon.words(name),
                match -> sentence.at(BEHAVIOUR, match.start()).isPresent()
                        ? Optional.empty()
                        : new DatePhrase(sentence, field.path())
                                .after(match.start(), match.end())
                                .map(read -> read.map(dated -> unlessAmbiguous(field, match.group(), dated))));
    }

    private Clause unlessAmbiguous(Vocabulary.KnownField field, String words, FieldComparisons dated) {
        return words.matches(field.pattern()) || meantBy(words).isPresent()
                ? new Clause.Test(dated)
                : new Clause.Obstacle(Text.quote(words) + " could be more than one field. Write the field's name");
    }

    private Optional<Vocabulary.KnownField> meantBy(String words) {
        List<Vocabulary.KnownField> inflected = dates.stream()
                .filter(field -> lexicon.words(inflected(field)).matcher(words).matches())
                .toList();
        List<Vocabulary.KnownField> meant = inflected.isEmpty()
                ? dates.stream()
                        .filter(field -> SYNONYMS.keySet().stream()
                                .anyMatch(same -> words.matches(same) && isNamed(field, same)))
                        .toList()
                : inflected;
        return meant.size() == 1 ? Optional.of(meant.get(0)) : Optional.empty();
    }

    private static boolean isNamed(Vocabulary.KnownField field, String synonyms) {
        return Text.fold(field.name()).matches(requireNonNull(SYNONYMS.get(synonyms)));
    }

    private void takeAnniversary(Vocabulary.KnownField field, String name) {
        sentence.scan(lexicon.words("(?<name>" + name + ")" + WHEN), match -> {
            Optional<Matcher> away = sentence.before(AWAY, match.start());
            Optional<Matcher> on = sentence.before(ON, match.start());
            if (sentence.at(PERIOD, match.end("name")).isPresent()) {
                sentence.mark(
                        match.start(),
                        match.end(),
                        new Clause.Obstacle("an anniversary is compared with one day, such as today or in 7 days"));
            } else if (away.isPresent()) {
                String day =
                        DatePhrase.offset(away.get(), away.get().group("side").equals("before") ? "+" : "-");
                sentence.add(away.get().start(), match.end("name"), anniversary(field, day));
            } else if (on.isPresent() || match.group("near") != null || match.group("unit") != null) {
                sentence.add(
                        on.map(Matcher::start).orElse(match.start()), match.end(), anniversary(field, dayOf(match)));
            }
        });
    }

    private static String dayOf(Matcher when) {
        if (when.group("unit") != null) {
            return DatePhrase.offset(when, "+");
        }
        return DatePhrase.NEAR_DAYS.getOrDefault(requireNonNullElse(when.group("near"), "today"), "today");
    }

    private static Clause anniversary(Vocabulary.KnownField field, String day) {
        return new Clause.Test(FieldComparisons.of(
                ParsedComparison.of(field.path(), "anniversary", day, ParsedComparison.ComparedAs.DATE)));
    }
}
