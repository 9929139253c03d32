package dev.nextbest.decisioning.engine;

import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.time.temporal.IsoFields;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The rules as the manual states them, on the raw history, with nothing shared with the engine and nothing summed. */
record SlowModel(
        List<Item> offers,
        List<Policy> policies,
        List<Rule> rules,
        List<Past> history,
        Person person,
        ZonedDateTime now) {
    record Item(
            String id,
            String category,
            String channel,
            int priority,
            boolean mandatory,
            Integer maxPerDay,
            int usedToday) {}

    record Past(Item offer, String channel, String type, Instant at) {}

    record Person(int age, boolean vip, String optedOutOf) {}

    /** @param target an id, or null for each */
    record Rule(String scope, String target, String stage, int minAge) {}

    /** @param kind a config key, or a policy type */
    record Policy(String kind, String scope, String target, int amount, int days, List<String> group, boolean firm) {}

    List<String> decide(int limit) {
        List<Item> chosen = new ArrayList<>();
        offers.stream()
                .filter(offer -> !offer.channel.equals(person.optedOutOf))
                .filter(offer -> offer.maxPerDay == null || offer.usedToday < offer.maxPerDay)
                .filter(offer -> offer.mandatory || failed(offer).allMatch(rule -> rule.stage.equals("match")))
                .sorted(Comparator.comparing(Item::mandatory)
                        .thenComparingDouble(this::score)
                        .thenComparingInt(Item::priority)
                        .reversed())
                .forEachOrdered(offer -> {
                    if (chosen.size() < limit
                            && policies.stream()
                                    .noneMatch(policy -> binds(policy, offer) && blocks(policy, offer, chosen))) {
                        chosen.add(offer);
                    }
                });
        return chosen.stream().map(Item::id).toList();
    }

    private double score(Item offer) {
        return offer.mandatory
                ? 1
                : Math.pow(offer.priority / 100.0, 0.1)
                        * Math.pow(0.5, (double) failed(offer).count());
    }

    private Stream<Rule> failed(Item offer) {
        return rules.stream().filter(rule -> applies(rule.scope, rule.target, offer) && person.age < rule.minAge);
    }

    private boolean binds(Policy policy, Item offer) {
        boolean overridden = person.vip
                && policies.stream()
                        .anyMatch(other ->
                                other.kind.equals("allow_override") && applies(other.scope, other.target, offer));
        boolean cap =
                policy.kind.startsWith("max") || policy.kind.endsWith("_cap") || policy.kind.equals("budget_exhausted");
        return applies(policy.scope, policy.target, offer)
                && (policy.firm || (!overridden && (cap || !offer.mandatory)));
    }

    private boolean blocks(Policy policy, Item offer, List<Item> chosen) {
        LocalDate today = now.toLocalDate();
        return switch (policy.kind) {
            case "maxPerDay" ->
                count(policy.scope, offer, chosen, past -> day(past).equals(today)) >= policy.amount;
            case "maxPerWeek" ->
                count(policy.scope, offer, chosen, past -> week(day(past)) == week(today)) >= policy.amount;
            case "maxPerMonth" ->
                count(
                                policy.scope,
                                offer,
                                chosen,
                                past -> day(past).withDayOfMonth(1).equals(today.withDayOfMonth(1)))
                        >= policy.amount;
            case "maxTotal" -> count(policy.scope, offer, chosen, past -> true) >= policy.amount;
            case "maxFrequency" ->
                count(policy.scope, offer, chosen, past -> within(past, 24L * policy.days)) >= policy.amount;
            case "cross_channel_cap" ->
                count("offer", offer, chosen, past -> day(past).equals(today)) >= policy.amount;
            case "customer_total_cap" ->
                count("global", offer, chosen, past -> day(past).equals(today)) >= policy.amount;
            case "cooldown" -> count(policy.scope, offer, List.of(), past -> within(past, policy.days)) > 0;
            case "category_suppression" ->
                count("category", offer, List.of(), past -> within(past, 24L * policy.days)) > 0;
            case "outcome_based" ->
                history.stream()
                        .anyMatch(past -> past.type.equals("dismiss")
                                && within(past, 24L * policy.days)
                                && sameScope(policy.scope, offer, past));
            case "mutual_exclusion" ->
                policy.group.contains(offer.id)
                        && (chosen.stream().anyMatch(other -> policy.group.contains(other.id))
                                || count(
                                                "global",
                                                offer,
                                                List.of(),
                                                past -> !past.offer.equals(offer)
                                                        && policy.group.contains(past.offer.id)
                                                        && within(past, 24L * policy.days))
                                        > 0);
            case "segment_exclusion" -> person.vip;
            case "time_window" -> now.getHour() < policy.days;
            case "metric_condition" ->
                history.stream().filter(past -> past.type.equals("dismiss")).count() > policy.amount;
            case "budget_exhausted" -> offer.usedToday >= policy.amount;
            default -> false;
        };
    }

    private long count(String scope, Item offer, List<Item> chosen, Predicate<Past> inPeriod) {
        Stream<Past> inReply =
                chosen.stream().map(other -> new Past(other, other.channel, "impression", now.toInstant()));
        return Stream.concat(history.stream(), inReply)
                .filter(past -> past.type.equals("impression") && sameScope(scope, offer, past) && inPeriod.test(past))
                .count();
    }

    private boolean within(Past past, long hours) {
        return past.at.plus(Duration.ofHours(hours)).isAfter(now.toInstant());
    }

    private LocalDate day(Past past) {
        return past.at.atZone(now.getZone()).toLocalDate();
    }

    private static int week(LocalDate day) {
        return day.get(IsoFields.WEEK_BASED_YEAR) * 100 + day.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
    }

    private static boolean applies(String scope, String target, Item offer) {
        return target == null || target.equals(key(scope, offer, offer.channel));
    }

    private static boolean sameScope(String scope, Item offer, Past past) {
        return key(scope, offer, offer.channel).equals(key(scope, past.offer, past.channel));
    }

    static String key(String scope, Item offer, String channel) {
        return switch (scope) {
            case "offer" -> offer.id;
            case "category" -> offer.category;
            case "channel" -> channel;
            default -> "all";
        };
    }
}
