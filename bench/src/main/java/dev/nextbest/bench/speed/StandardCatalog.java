package dev.nextbest.bench.speed;

import dev.nextbest.bench.support.CatalogWriter;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.ContactPolicy;
import dev.nextbest.decisioning.catalog.constraint.qualification.QualificationRule;
import dev.nextbest.decisioning.catalog.offering.category.Category;
import dev.nextbest.decisioning.catalog.offering.channel.Channel;
import dev.nextbest.decisioning.catalog.offering.creative.Creative;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import tools.jackson.databind.node.ObjectNode;

/** The standard tenant's offers, 20 rules and 5 contact policies, and its synthetic customers with 20 attributes. */
final class StandardCatalog {
    static final String CHANNEL = "Web";
    private static final int CATEGORIES = 10;
    private static final int NUMBERS = 12;
    private static final int LABELS = 8;

    final List<String> offerIds = new ArrayList<>();
    final List<String> creativeIds = new ArrayList<>();
    private final CatalogWriter store;

    StandardCatalog(CatalogWriter store, int offers) {
        this.store = store;
        String channel = store.create(
                Channel.class,
                "/channels",
                named(CHANNEL).put("channelType", "web").put("impressionMode", "implicit"));
        List<String> categories = IntStream.range(0, CATEGORIES)
                .mapToObj(i -> store.create(Category.class, "/categories", named("Category " + i)))
                .toList();
        IntStream.range(0, offers).forEach(i -> addOffer(i, categories.get(i % CATEGORIES), channel));
        IntStream.range(0, 20).forEach(i -> addRule(i, categories));
        addPolicy("frequency_cap", "global", Json.object().put("maxPerDay", 300));
        addPolicy("frequency_cap", "category", Json.object().put("maxPerWeek", 40));
        addPolicy("frequency_cap", "offer", Json.object().put("maxFrequency", 3).put("periodDays", 7));
        addPolicy("cooldown", "offer", Json.object().put("cooldownHours", 4));
        addPolicy(
                "outcome_based",
                "offer",
                Json.object().put("afterOutcome", "dismiss").put("suppressForDays", 14));
    }

    /** The same for the same number. Even numbers are uniform from 0 to 99, and odd ones are skewed amounts. */
    static ObjectNode customer(int number) {
        SplittableRandom random = new SplittableRandom(number);
        ObjectNode customer = Json.object().put("customer_id", "C" + number);
        for (int i = 0; i < NUMBERS; i++) {
            customer.put(
                    "number_" + i, i % 2 == 0 ? random.nextInt(100) : Math.round(Math.exp(7 + random.nextGaussian())));
        }
        for (int i = 0; i < LABELS; i++) {
            customer.put("label_" + i, "value" + random.nextInt(3 + 2 * i));
        }
        return customer;
    }

    /** The preference that the model is to learn. */
    static boolean clicks(int customer, int offer, RandomGenerator random) {
        return random.nextDouble()
                < (customer(customer).path("number_" + offer % 6 * 2).asInt() > 60 ? 0.15 : 0.03);
    }

    private void addOffer(int number, String category, String channel) {
        String offerId = store.create(
                Offer.class,
                "/offers",
                named("Offer " + number)
                        .put("categoryId", category)
                        .put("priority", 30 + number * 7 % 60)
                        .put("businessValue", 30 + number * 13 % 60));
        ObjectNode creative = named("Banner " + number)
                .put("offerId", offerId)
                .put("channelId", channel)
                .put("templateType", "web_banner");
        creative.putObject("content")
                .put("headline", "Offer " + number + " for {{label_0}}")
                .put("ctaUrl", "https://shop.example/offers/" + number);
        offerIds.add(offerId);
        creativeIds.add(store.create(Creative.class, "/creatives", creative));
    }

    /** Four for all offers, which everyone passes; ten for a category; four for an offer; and two that lower a score. */
    private void addRule(int number, List<String> categories) {
        ObjectNode rule =
                named("Rule " + number).put("ruleType", "attribute_condition").put("scope", "global");
        if (number >= 4 && number < 14) {
            rule.put("scope", "category").put("scopeId", categories.get(number - 4));
        } else if (number >= 14 && number < 18) {
            rule.put("scope", "offer").put("scopeId", offerIds.get(number));
        } else if (number >= 18) {
            rule.put("scope", "category")
                    .put("scopeId", categories.get(number - 18))
                    .put("stage", "match");
        }
        rule.putObject("config")
                .put("field", "customer.number_" + number % 6 * 2)
                .put("operator", "gte")
                .put("value", number < 4 ? 0 : number - 2 * (number % 3));
        store.create(QualificationRule.class, "/qualification-rules", rule);
    }

    private void addPolicy(String type, String scope, ObjectNode config) {
        store.create(
                ContactPolicy.class,
                "/contact-policies",
                named(type + " by " + scope)
                        .put("ruleType", type)
                        .put("scope", scope)
                        .set("config", config));
    }

    private static ObjectNode named(String name) {
        return Json.object().put("name", name).put("status", "active");
    }
}
