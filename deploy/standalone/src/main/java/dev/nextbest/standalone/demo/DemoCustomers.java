package dev.nextbest.standalone.demo;

import dev.nextbest.common.json.Json;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import tools.jackson.databind.node.ObjectNode;

/** Synthetic bank customers, the same on every run. Income, balance and products hang together as they might. */
public final class DemoCustomers {
    static final int COUNT = 5000;

    private static final List<String> NAMES = List.of(
            "Amara", "Ben", "Chloé", "Dmitri", "Elif", "Farid", "Grace", "Hiro", "Inês", "Jonas", "Kavya", "Liam",
            "Mei", "Noor", "Oskar", "Priya", "Quinn", "Rosa", "Sven", "Tariq");
    private static final List<String> REGIONS = List.of("North", "East", "South", "West");

    private DemoCustomers() {}

    public static String id(int number) {
        return String.format(Locale.ROOT, "DEMO-%04d", number);
    }

    static List<ObjectNode> generate() {
        Random random = new Random(1);
        return IntStream.rangeClosed(1, COUNT)
                .mapToObj(number -> customer(number, random))
                .toList();
    }

    static ObjectNode customer(int number, Random random) {
        int age = 18 + random.nextInt(32) + random.nextInt(32);
        long income = 100 * Math.round(Math.exp(5.7 + 0.02 * Math.min(age - 18, 28) + 0.45 * random.nextGaussian()));
        long balanceCents = Math.round(income * Math.exp(1.6 + 0.015 * (age - 40) + 1.1 * random.nextGaussian()));
        return Json.object()
                .put("customer_id", id(number))
                .put("first_name", NAMES.get(random.nextInt(NAMES.size())))
                .put("age", age)
                .put("region", REGIONS.get(random.nextInt(REGIONS.size())))
                .put("segment", segment(age, income))
                .put("income", income)
                .put("balance", BigDecimal.valueOf(balanceCents, 2))
                .put(
                        "credit_score",
                        Math.max(
                                300,
                                Math.min(850, Math.round(620 + age + income / 3000.0 + 60 * random.nextGaussian()))))
                .put("children", age < 25 ? 0 : Math.max(0, random.nextInt(5) - 1))
                .put("has_credit_card", random.nextDouble() < 0.55)
                .put("has_savings", random.nextDouble() < 0.45)
                .put("has_loan", random.nextDouble() < 0.2)
                .put("has_mortgage", age >= 28 && age < 68 && random.nextDouble() < 0.4)
                .put("trips_per_year", random.nextInt(2 + (int) (income / 20_000)))
                .put("app_logins_per_month", random.nextInt(Math.max(4, 45 - age / 2)))
                .put(
                        "customer_since",
                        LocalDate.of(2025, 1, 1)
                                .minusDays(random.nextInt(365 * (age - 17)))
                                .toString());
    }

    private static String segment(int age, long income) {
        if (income >= 90_000) {
            return "affluent";
        }
        if (age < 26) {
            return "young";
        }
        return age >= 65 ? "retired" : "mainstream";
    }
}
