package dev.nextbest.ai.rule.grammar;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import java.math.BigDecimal;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** The clauses about what a customer has done. */
final class BehaviourClauses {
    /** The longest that a policy can suppress for. */
    private static final int FOR_GOOD_DAYS = 36_500;

    private static final Map<String, Integer> DAYS =
            Map.of("day", 1, "week", 7, "month", 30, "quarter", 90, "year", 365);
    private static final Map<String, String> OUTCOMES = Map.of(
            "conver", "convert", "purchas", "convert", "bought", "convert", "click", "click", "dismiss", "dismiss",
            "accept", "accept");

    private static final String WINDOW = "(?: (?:in|within|over|during) the (?:last|past|previous) (?:(?<length>"
            + Quantity.NUMBER + ") )?(?<unit>day|week|month|quarter|year)s?\\b)?";
    static final String DID = "(?<verb>converted|purchased|bought|clicked|dismissed|accepted)";
    private static final String NAME_WORD =
            "(?!(?:in|within|over|during|and|or|but|who|with|offers?|products?|yet|before|at|more|less|from|for|to|recently|are|have)\\b)\\p{L}+";

    private static final Pattern SPEND =
            Pattern.compile("\\b(?:total )?(?:spent|spends?|spending)(?: of| is| a total of)? (?<amount>" + Quantity.ANY
                    + ")(?: in total)?" + WINDOW);
    private static final Pattern TIMES = Pattern.compile(
            "\\b" + DID + " (?<amount>" + Quantity.ANY + ")(?<=times?|once|twice|more|fewer|less)(?: times)?" + WINDOW);
    private static final Pattern COUNT = Pattern.compile(
            "(?<amount>" + Quantity.ANY + ") (?<verb>conversion|purchase|click|dismissal)s?\\b" + WINDOW);
    private static final Pattern OUTCOME = Pattern.compile(
            "\\b(?:" + DID + "|made (?:a|any) purchases?)(?: on)?(?: (?<article>an?|any|the|this|our)\\b)?(?: (?<name>"
                    + NAME_WORD + "(?: " + NAME_WORD + "){0,2})\\b)?(?: (?:offer|product)s?\\b)?" + WINDOW);
    private static final Pattern PAUSE = Pattern.compile("(?:\\b(?:wait|pause) )?(?:for )?(?<length>" + Quantity.NUMBER
            + ") (?<unit>day|week|month)s? after (?:a |they |it is )?(?<verb>conver|purchas|click|dismiss|accept)\\w*");

    private final Sentence sentence;
    private final Lexicon lexicon;

    private BehaviourClauses(Sentence sentence, Lexicon lexicon) {
        this.sentence = sentence;
        this.lexicon = lexicon;
    }

    static void takeFrom(Sentence sentence, Lexicon lexicon) {
        BehaviourClauses reader = new BehaviourClauses(sentence, lexicon);
        sentence.take(PAUSE, BehaviourClauses::pause);
        sentence.take(SPEND, reader::spend);
        sentence.take(TIMES, BehaviourClauses::count);
        sentence.take(COUNT, BehaviourClauses::count);
        sentence.take(OUTCOME, reader::outcome);
    }

    /** Without a window it is a field of the profile. */
    private Optional<Clause> spend(Matcher match) {
        Quantity amount = Quantity.of(match.group("amount")).orMore(match.group("amount"));
        if (match.group("unit") == null) {
            String field = Stream.of("total_spend", "spend", "total_spent", "spent")
                    .flatMap(name -> lexicon.vocabulary().field(name).stream())
                    .map(Vocabulary.KnownField::name)
                    .findFirst()
                    .orElse("total_spend");
            return Optional.of(new Clause.Test(amount.on("customer." + field), null));
        }
        return Optional.of(measured(
                amount, "total_spend", Json.object().put("aggregation", "sum").put("field", "revenue"), match));
    }

    private static Optional<Clause> count(Matcher match) {
        return Optional.of(counted(
                Quantity.of(match.group("amount")).orMore(match.group("amount")), outcomeOf(match), null, match));
    }

    private Optional<Clause> outcome(Matcher match) {
        String name = match.group("name");
        Vocabulary.Target target = name == null ? null : lexicon.target(name).orElse(null);
        String outcome = outcomeOf(match);
        boolean sameOffer = name == null
                ? Set.of("the", "this").contains(String.valueOf(match.group("article")))
                : name.equals("it");
        boolean unknown = name != null && target == null && !name.matches("it|anything");
        String fallback = unknown ? "category" : "global";
        ParsedEntity suppression = ParsedEntity.policy(
                "Suppress after " + outcome,
                "outcome_based",
                target,
                sameOffer ? "offer" : fallback,
                Json.object()
                        .put("afterOutcome", outcome)
                        .put("suppressForDays", days(match).orElse(FOR_GOOD_DAYS)));
        return Optional.of(new Clause.Outcome(
                counted(new Quantity("gte", BigDecimal.ONE, BigDecimal.ONE), outcome, target, match),
                suppression,
                unknown
                        ? "No category or offer is named %s, so this is not limited to it. Set a scope and scopeId."
                                .formatted(Text.quote(sentence.asWritten(match, "name")))
                        : null));
    }

    private static Optional<Clause> pause(Matcher match) {
        int days = days(match).orElseThrow();
        return Optional.of(new Clause.Limit(
                ParsedEntity.policy(
                        "Pause %d days after %s".formatted(days, outcomeOf(match)),
                        "outcome_based",
                        null,
                        "offer",
                        Json.object().put("afterOutcome", outcomeOf(match)).put("suppressForDays", days)),
                false));
    }

    private static Clause.Test counted(
            Quantity amount, String outcome, Vocabulary.@Nullable Target target, Matcher match) {
        ObjectNode metric = Json.object()
                .put("aggregation", "count")
                .put("field", outcome.equals("convert") ? "converts" : outcome);
        if (target != null) {
            metric.putArray("filterConditions")
                    .addObject()
                    .put("field", target.scope() + "Id")
                    .put("operator", "eq")
                    .put("value", target.entity().id());
        }
        return measured(
                amount,
                (target == null
                                ? ""
                                : Text.snakeCase(Text.shorten(target.entity().name(), 100)) + "_") + outcome + "_total",
                metric,
                match);
    }

    private static Clause.Test measured(Quantity amount, String stem, ObjectNode metric, Matcher match) {
        String name = stem + days(match).map(days -> "_" + days + "d").orElse("");
        days(match).ifPresent(days -> metric.put("windowDays", days));
        metric.put(
                "description",
                "%s of %s%s"
                        .formatted(
                                StringUtils.capitalize(
                                        metric.path("aggregation").asString()),
                                metric.path("field").asString(),
                                days(match)
                                        .map(days -> " in the last " + days + " days")
                                        .orElse("")));
        return new Clause.Test(
                amount.on(name), new ParsedEntity(ParsedEntity.ParsedType.BEHAVIORAL_METRIC, name, metric));
    }

    private static Optional<Integer> days(Matcher match) {
        double length = match.group("length") == null
                ? 1
                : Quantity.number(match.group("length")).doubleValue();
        return Optional.ofNullable(match.group("unit")).map(unit ->
                (int) Math.min(FOR_GOOD_DAYS, Math.round(length * DAYS.getOrDefault(unit, 1))));
    }

    private static String outcomeOf(Matcher match) {
        String verb = requireNonNullElse(match.group("verb"), "purchas");
        return OUTCOMES.entrySet().stream()
                .filter(stem -> verb.startsWith(stem.getKey()))
                .findFirst()
                .orElseThrow()
                .getValue();
    }
}
