package dev.nextbest.ai.rule.grammar;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** A sentence from which clauses are taken one by one. What is left in the end was not understood. */
final class Sentence {
    /** In place of each character that is taken. */
    static final char TAKEN = '¦';

    static final String OPEN = "(?<![\\p{L}\\d_])";
    static final String CLOSE = "(?![\\p{L}\\d_])";

    /** How far a pattern looks back, so that its cost does not grow with the sentence. */
    private static final int LOOK_BACK = 80;

    private static final Pattern DENIAL = Pattern.compile(
            "(?:\\b(?:not|never|no|non|without|cannot)|\\b\\w+n't)(?: (?:yet|have|has|been|be|a|an|any|live|living|already|in|from|aged?)){0,8}[ -]?$");
    private static final Pattern WORD = Pattern.compile("[^\\s,.;:!?()\"" + TAKEN + "]+");

    private static final Set<String> FILLERS = Set.of(
            ("a aged all already also an and any anybody anyone are at available be been both but by can client clients contact customer customers"
                            + " do does either eligible everyone for from get give has have having if in include individuals is it just limit live lives living located made"
                            + " may member members message must need needs of offer offers only or our people person please qualify receive recommend require required requires restrict see send"
                            + " should show shown showing target that the their them these they this those to user users were when where which who who've whose with yet"
                            + " contacted contacting contacts disturb getting receiving seeing exclusive exclusively go limited make messages offered offering reserved restricted sending sent")
                    .split(" ", -1));

    /** @param denied a "not" or the like stands right before it */
    record Found(int start, int end, Clause clause, boolean denied) {}

    private final String original;
    private final StringBuilder rest;
    private final List<Found> found = new ArrayList<>();
    private boolean excludes;
    private boolean ignoresCase;

    Sentence(String text) {
        this.original = text;
        this.rest = new StringBuilder(lower(text));
    }

    /** In lower case and with plain quotes, and as long as it was. */
    static String lower(String text) {
        StringBuilder lower = new StringBuilder();
        text.chars().forEach(c -> lower.append(Character.toLowerCase((char) c)));
        return StringUtils.replaceChars(lower.toString(), "’‘“”„«»", "''\"\"\"\"\"");
    }

    /** A name as it would stand in a sentence. */
    static String normal(String name) {
        return lower(name).replace(TAKEN, '|').replaceAll("\\h+", " ").strip();
    }

    /** Takes words that turn the sentence round, such as "exclude". Two of them turn it back. */
    void reverse(int start, int end) {
        excludes = !excludes;
        blank(start, end, ' ');
    }

    void ignoreCase() {
        ignoresCase = true;
    }

    ParsedComparison.ComparedAs textComparison() {
        return ignoresCase ? ParsedComparison.ComparedAs.TEXT_IN_ANY_CASE : ParsedComparison.ComparedAs.TEXT;
    }

    /** Whether it names those who must not get an offer. */
    boolean excludes() {
        return excludes;
    }

    String text() {
        return original;
    }

    /** In lower case, without what has been taken. */
    String rest() {
        return rest.toString();
    }

    /** A reader that gives nothing leaves its words where they are. */
    void take(Pattern pattern, Function<Matcher, Optional<? extends Clause>> reader) {
        for (Matcher match = pattern.matcher(rest()); match.find(); ) {
            reader.apply(match).ifPresent(clause -> add(match.start(), match.end(), clause));
        }
    }

    /** As {@link #take}, for a reader that reads on from the match, and says how far. */
    void takeOnwards(Pattern pattern, Function<Matcher, Optional<Stretch<Clause>>> reader) {
        scan(pattern, match -> reader.apply(match).ifPresent(read -> add(match.start(), read.end(), read.meaning())));
    }

    /** Visits each match that an earlier visit has not taken. */
    void scan(Pattern pattern, Consumer<Matcher> visitor) {
        for (Matcher match = pattern.matcher(rest()); match.find(); ) {
            if (between(match.start(), match.end()).equals(match.group())) {
                visitor.accept(match);
            }
        }
    }

    /** Takes a clause, with the denial before it. */
    void add(int start, int end, Clause clause) {
        Optional<Matcher> denial = before(DENIAL, start);
        keep(new Found(denial.map(Matcher::start).orElse(start), end, clause, denial.isPresent()));
    }

    /** Takes a clause that cannot be denied. A "not" before it is left. */
    void mark(int start, int end, Clause clause) {
        keep(new Found(start, end, clause, false));
    }

    /** The match that begins just there. */
    Optional<Matcher> at(Pattern pattern, int start) {
        return Optional.of(region(pattern, start, rest.length())).filter(Matcher::lookingAt);
    }

    /** The match of a pattern that ends in $, in the words just before a place. */
    Optional<Matcher> before(Pattern pattern, int end) {
        return Optional.of(region(pattern, Math.max(0, end - LOOK_BACK), end)).filter(Matcher::find);
    }

    boolean has(Pattern pattern) {
        return pattern.matcher(rest).find();
    }

    String asWritten(int start, int end) {
        return original.substring(start, end);
    }

    /** A group of a match, in the writer's own case. */
    String asWritten(Matcher match, String group) {
        return original.substring(match.start(group), match.end(group));
    }

    List<Found> clauses() {
        return found.stream().sorted(Comparator.comparing(Found::start)).toList();
    }

    List<Found> clauses(Class<? extends Clause> kind) {
        return clauses().stream().filter(one -> kind.isInstance(one.clause())).toList();
    }

    /** The words just before a place. */
    String upTo(int end) {
        return between(Math.max(0, end - LOOK_BACK), end);
    }

    String between(int from, int to) {
        return rest.substring(from, Math.max(from, to));
    }

    static boolean isFiller(String word) {
        return FILLERS.contains(word);
    }

    static boolean hasOnlyFillers(String words) {
        return WORD.matcher(words).results().allMatch(word -> isFiller(word.group()));
    }

    /** Each from its first word that means something to its last. */
    List<String> leftovers() {
        return Pattern.compile("[^" + TAKEN + "]+")
                .matcher(rest)
                .results()
                .flatMap(stretch -> {
                    List<MatchResult> words = WORD.matcher(stretch.group())
                            .results()
                            .filter(word -> !isFiller(word.group()))
                            .toList();
                    return words.isEmpty()
                            ? Stream.empty()
                            : Stream.of(original.substring(
                                    stretch.start() + words.get(0).start(),
                                    stretch.start()
                                            + words.get(words.size() - 1).end()));
                })
                .toList();
    }

    private Matcher region(Pattern pattern, int start, int end) {
        return pattern.matcher(rest()).region(start, end).useTransparentBounds(true);
    }

    private void keep(Found clause) {
        found.add(clause);
        blank(clause.start(), clause.end(), TAKEN);
    }

    private void blank(int start, int end, char with) {
        rest.replace(start, end, String.valueOf(with).repeat(end - start));
    }
}
