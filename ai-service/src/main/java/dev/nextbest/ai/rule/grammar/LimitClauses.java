package dev.nextbest.ai.rule.grammar;

import static dev.nextbest.ai.rule.grammar.Sentence.TAKEN;
import static java.util.Objects.requireNonNull;

import dev.nextbest.common.json.Json;
import java.math.BigDecimal;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import tools.jackson.databind.node.ObjectNode;

/** The clauses about how often a customer may be contacted. */
final class LimitClauses {
    private static final Map<String, String> PERIODS = Map.of("daily", "day", "weekly", "week", "monthly", "month");
    private static final Map<String, Integer> HOURS = Map.of("hour", 1, "day", 24, "week", 168);

    /** A channel or an offer has been taken by now, and may stand where the noun does. */
    private static final String CONTACTS = "(?:contacts?|offers?|messages?|impressions?|sends?|" + TAKEN + "++)";

    private static final String OBJECTS = "(?: (?:(?:for|of|about|the) ){0,2}" + CONTACTS + "){0,4}";
    private static final String PER_CUSTOMER = "(?: (?:per|for each|to each) (?:customer|person|user))?";
    private static final String PERIOD =
            "(?:(?: (?:per|a|each|every|in a|in any|in one) | ?/ ?)(?<unit>day|week|month)| (?<adverb>daily|weekly|monthly))\\b(?! ago)";

    private static final Pattern CAP =
            Pattern.compile("(?:\\b(?<lead>(?:limit|cap)" + OBJECTS + " (?:to|at|of)) )?(?<amount>"
                    + Quantity.ANY + ")x?(?<noun>" + OBJECTS + ")" + PER_CUSTOMER + PERIOD + PER_CUSTOMER
                    + "(?:,? (?:at most|max(?:imum)?)\\b(?! \\d))?");
    private static final Pattern NAMED_CAP =
            Pattern.compile("\\b(?<adverb>daily|weekly|monthly)(?<noun>" + OBJECTS + ") (?<lead>cap|limit|maximum)"
                    + OBJECTS + "(?: of| is|:)? (?<amount>" + Quantity.NUMBER + ")" + OBJECTS + "(?<unit>(?!))?");
    private static final Pattern COOLDOWN = Pattern.compile("(?:\\b(?:wait|leave) )?(?:at least )?(?<length>"
            + Quantity.NUMBER + ") (?<unit>hour|day|week)s? between " + CONTACTS);
    private static final Pattern MENTION =
            Pattern.compile(PERIOD + "|^(?:daily|weekly|monthly) |(?:hour|day|week)s? between ");
    private static final Pattern LAST_WORD = Pattern.compile("(?<word>[\\p{L}']+)(?: (?:of|is|are))? $");

    private LimitClauses() {}

    static boolean isMentioned(Sentence sentence) {
        return sentence.has(MENTION);
    }

    static void takeFrom(Sentence sentence) {
        if (isMentioned(sentence)) {
            sentence.take(COOLDOWN, LimitClauses::cooldown);
            sentence.take(NAMED_CAP, match -> cap(sentence, match));
            sentence.take(CAP, match -> cap(sentence, match));
        }
    }

    /** "Do not send more than 3" and "send at most 3" are the same cap. */
    private static Optional<Clause> cap(Sentence sentence, Matcher match) {
        Quantity amount = Quantity.of(match.group("amount"));
        Set<String> inclusive = sentence.excludes() ? Set.of("gt") : Set.of("lte", "equals");
        boolean exclusive = amount.operator().equals(sentence.excludes() ? "gte" : "lt");
        if (!countsContacts(sentence, match) || !(exclusive || inclusive.contains(amount.operator()))) {
            return Optional.empty();
        }
        BigDecimal most = exclusive ? amount.value().subtract(BigDecimal.ONE) : amount.value();
        String unit =
                match.group("unit") == null ? requireNonNull(PERIODS.get(match.group("adverb"))) : match.group("unit");
        return limit(
                "At most %s a %s".formatted(most, unit),
                "frequency_cap",
                Json.object().put("maxPer" + StringUtils.capitalize(unit), most),
                match.group("noun").isEmpty());
    }

    /** "At most 2 a week" does, but not "an income of at most 2000 a month". */
    private static boolean countsContacts(Sentence sentence, Matcher match) {
        String amount = match.group("amount");
        if (amount.matches(".*([$€£]|dollar|euro|pound|usd|eur|gbp|year).*")) {
            return false;
        }
        return match.group("lead") != null
                || !match.group("noun").isEmpty()
                || amount.matches(".*(times?|once|twice)")
                || sentence.before(LAST_WORD, match.start())
                        .map(before -> Sentence.isFiller(before.group("word")))
                        .orElse(true);
    }

    private static Optional<Clause> cooldown(Matcher match) {
        BigDecimal hours = Quantity.number(match.group("length"))
                .multiply(BigDecimal.valueOf(HOURS.getOrDefault(match.group("unit"), 1)));
        return limit(
                "%s hours between contacts".formatted(hours),
                "cooldown",
                Json.object().put("cooldownHours", hours),
                false);
    }

    private static Optional<Clause> limit(String name, String ruleType, ObjectNode config, boolean elliptical) {
        return Optional.of(new Clause.Limit(ParsedEntity.policy(name, ruleType, null, "global", config), elliptical));
    }
}
