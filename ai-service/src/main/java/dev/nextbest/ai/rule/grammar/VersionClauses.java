package dev.nextbest.ai.rule.grammar;

import static dev.nextbest.ai.rule.grammar.Sentence.CLOSE;
import static dev.nextbest.ai.rule.grammar.Sentence.OPEN;
import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;

/** The clauses about versions. Their values stay text, because 4.10 is not 4.1. */
final class VersionClauses {
    private static final String VERSION =
            "v?\\d{1,9}(?:\\.\\d{1,9}){0,5}+(?:-[a-z][a-z\\d]{0,20}(?:\\.\\d{1,9})?)?(?![\\p{L}\\d])";
    private static final Map<String, String> RELATIONS = Map.of(
            "newer than",
            "gt",
            "later than",
            "gt",
            "after",
            "gt",
            "older than",
            "lt",
            "earlier than",
            "lt",
            "before",
            "lt",
            "prior to",
            "lt",
            "no older than",
            "gte",
            "no newer than",
            "lte");
    private static final String RELATION =
            "(?:" + String.join("|", RELATIONS.keySet()) + "|" + Quantity.COMPARATOR + ")";

    /** Not in "browser version", which is another field. */
    private static final String BARE_NAME = "(?:(?<!\\p{L} )|(?<=with |on |using |running |whose |and ))version";

    private static final String RANGE = "(?:between|from) (?<low>" + VERSION + ") (?:and|to) (?<high>" + VERSION + ")";
    private static final String BOUND =
            "(?:(?<relation>" + RELATION + ") ?)?(?<versions>" + VERSION + "(?:(?:,? or |, )" + VERSION
                    + "){0,30})(?<up>\\+| (?:or|and) (?:newer|later|higher|above|up|greater|more)\\b(?! than| v?\\d))?"
                    + "(?<down> (?:or|and) (?:older|earlier|lower|below|less)\\b(?! than| v?\\d))?"
                    + "(?:,? (?:and|but) (?<relation2>" + RELATION + ") ?(?=v?\\d+\\.)(?<second>" + VERSION + "))?";

    private VersionClauses() {}

    /** With one such field, "version" is enough. */
    static void takeFrom(Sentence sentence, Lexicon lexicon) {
        List<Vocabulary.KnownField> fields =
                lexicon.vocabulary().longestFirst(Vocabulary.ValueShape.VERSION).toList();
        for (Vocabulary.KnownField field : fields) {
            String name = "(?:" + field.pattern() + (fields.size() == 1 ? "|" + BARE_NAME : "") + ")";
            sentence.take(
                    lexicon.pattern(OPEN + "(?:(?:on|using|running) )?(?:(?<leading>" + RELATION + ") )?" + name + CLOSE
                            + CustomerClauses.IS + "(?:" + RANGE + "|" + BOUND + ")"),
                    match -> read(field.path(), match)
                            .map(read -> new Clause.Test(match.group("not") == null ? read : read.negated())));
        }
    }

    private static Optional<FieldComparisons> read(String field, Matcher match) {
        if (match.group("low") != null) {
            return Optional.of(
                    FieldComparisons.of(is(field, "gte", match.group("low")), is(field, "lte", match.group("high"))));
        }
        List<String> versions = List.of(match.group("versions").split(",? or |, ", -1));
        String operator = operatorOf(match);
        if (operator.equals("equals") && match.group("second") == null) {
            return Optional.of(FieldComparisons.among(field, versions, ParsedComparison.ComparedAs.VERSION));
        }
        ParsedComparison first = is(field, operator, versions.get(0));
        FieldComparisons read = match.group("second") == null
                ? FieldComparisons.of(first)
                : FieldComparisons.of(first, is(field, operatorOf(match.group("relation2")), match.group("second")));
        return Optional.of(read).filter(one -> versions.size() == 1);
    }

    private static String operatorOf(Matcher match) {
        if (match.group("up") != null || match.group("down") != null) {
            return match.group("up") == null ? "lte" : "gte";
        }
        return operatorOf(
                requireNonNullElse(match.group("relation"), requireNonNullElse(match.group("leading"), "exactly")));
    }

    private static String operatorOf(String relation) {
        return RELATIONS.getOrDefault(relation, Quantity.operatorOf(relation).orElse("equals"));
    }

    private static ParsedComparison is(String field, String operator, String version) {
        return ParsedComparison.of(field, operator, version, ParsedComparison.ComparedAs.VERSION);
    }
}
