package dev.nextbest.decisioning.engine;

import static org.assertj.core.api.Assertions.within;

import dev.nextbest.decisioning.catalog.constraint.contactpolicy.PolicyType;
import dev.nextbest.decisioning.catalog.constraint.qualification.RuleType;
import dev.nextbest.decisioning.catalog.flow.NodeType;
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
        Flow flow,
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

    record Person(int age, boolean vip, String optedOutOf, Instant visited) {}

    /** @param target an id, or null for each */
    record Rule(RuleType type, String scope, String target, String stage, int amount, SlowCondition condition) {}

    /** A node that it has departs from the default: one that applies rules or policies applies none. */
    record Flow(List<NodeType> nodes, List<String> categories, int minPriority, int maxPerCategory) {}

    /**
     * @param limit the config key of a frequency cap
     * @param channel the only one that a frequency cap is about, or null
     */
    record Policy(
            PolicyType type,
            String limit,
            String scope,
            String target,
            int amount,
            int days,
            List<String> group,
            boolean firm,
            String channel) {}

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
                            && flow.nodes.stream().allMatch(node -> admits(node, offer, chosen))
                            && policies.stream()
                                    .noneMatch(policy -> binds(policy, offer) && blocks(policy, offer, chosen))) {
                        chosen.add(offer);
                    }
                });
        return chosen.stream().map(Item::id).toList();
    }

    private boolean admits(NodeType node, Item offer, List<Item> chosen) {
        return switch (node) {
            case INVENTORY -> flow.categories.contains(offer.category);
            case FILTER -> offer.priority >= flow.minPriority;
            case RANK ->
                offer.mandatory
                        || chosen.stream()
                                        .filter(other -> other.category.equals(offer.category))
                                        .count()
                                < flow.maxPerCategory;
            case MATCH_CREATIVES, ENRICH, QUALIFY, CONTACT_POLICY, SCORE, GROUP, COMPUTE, RESPONSE -> true;
        };
    }

    private double score(Item offer) {
        return offer.mandatory
                ? 1
                : Math.pow(offer.priority / 100.0, flow.nodes.contains(NodeType.SCORE) ? 1 : 0.1)
                        * Math.pow(0.5, (double) failed(offer).count());
    }

    private Stream<Rule> failed(Item offer) {
        return rules.stream()
                .filter(rule -> !flow.nodes.contains(NodeType.QUALIFY)
                        && applies(rule.scope, rule.target, offer)
                        && !passes(rule, offer));
    }

    private boolean passes(Rule rule, Item offer) {
        return switch (rule.type) {
            case ATTRIBUTE_CONDITION -> person.age >= rule.amount / 2 && rule.condition.holds();
            case OFFER_ATTRIBUTE -> offer.priority >= rule.amount;
            case SEGMENT_REQUIRED -> person.vip;
            case METRIC_CONDITION -> dismissals() <= rule.amount / 10;
            case RECENCY_CHECK ->
                Duration.between(person.visited, now.toInstant()).toHours() <= 24L * rule.amount;
            // Without a model, every propensity is a half.
            case PROPENSITY_THRESHOLD -> rule.amount <= 50;
        };
    }

    private long dismissals() {
        return history.stream().filter(past -> past.type.equals("dismiss")).count();
    }

    private boolean binds(Policy policy, Item offer) {
        boolean overridden = person.vip
                && policies.stream()
                        .anyMatch(other ->
                                other.type == PolicyType.ALLOW_OVERRIDE && applies(other.scope, other.target, offer));
        boolean cap = policy.type.name().endsWith("_CAP") || policy.type == PolicyType.BUDGET_EXHAUSTED;
        return !flow.nodes.contains(NodeType.CONTACT_POLICY)
                && applies(policy.scope, policy.target, offer)
                && (policy.firm || (!overridden && (cap || !offer.mandatory)));
    }

    private boolean blocks(Policy policy, Item offer, List<Item> chosen) {
        LocalDate today = now.toLocalDate();
        return switch (policy.type) {
            case FREQUENCY_CAP ->
                onChannel(policy, offer.channel)
                        && count(
                                        policy.scope,
                                        offer,
                                        chosen,
                                        past -> inPeriod(policy, past) && onChannel(policy, past.channel))
                                >= policy.amount;
            case CROSS_CHANNEL_CAP ->
                count("offer", offer, chosen, past -> day(past).equals(today)) >= policy.amount;
            case CUSTOMER_TOTAL_CAP ->
                count("global", offer, chosen, past -> day(past).equals(today)) >= policy.amount;
            case COOLDOWN -> count(policy.scope, offer, List.of(), past -> within(past, policy.days)) > 0;
            case CATEGORY_SUPPRESSION ->
                count("category", offer, List.of(), past -> within(past, 24L * policy.days)) > 0;
            case OUTCOME_BASED ->
                history.stream()
                        .anyMatch(past -> past.type.equals("dismiss")
                                && within(past, 24L * policy.days)
                                && sameScope(policy.scope, offer, past));
            case MUTUAL_EXCLUSION ->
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
            case SEGMENT_EXCLUSION -> person.vip;
            case TIME_WINDOW -> now.getHour() < policy.days;
            case METRIC_CONDITION -> dismissals() > policy.amount;
            case BUDGET_EXHAUSTED -> offer.usedToday >= policy.amount;
            case ALLOW_OVERRIDE -> false;
        };
    }

    private static boolean onChannel(Policy cap, String channel) {
        return cap.channel == null || cap.channel.equals(channel);
    }

    private boolean inPeriod(Policy cap, Past past) {
        LocalDate today = now.toLocalDate();
        return switch (cap.limit) {
            case "maxPerDay" -> day(past).equals(today);
            case "maxPerWeek" -> week(day(past)) == week(today);
            case "maxPerMonth" -> day(past).withDayOfMonth(1).equals(today.withDayOfMonth(1));
            case "maxFrequency" -> within(past, 24L * cap.days);
            default -> true;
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
