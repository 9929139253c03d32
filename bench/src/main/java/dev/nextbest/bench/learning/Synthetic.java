package dev.nextbest.bench.learning;

import dev.nextbest.common.json.Json;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/** Seeded streams of bank customers with skewed raw numbers, an id, gaps and noise, whose tastes change on the way. */
enum Synthetic {
    /** Each offer has a rate of 1 to 2% and two niches in which it reaches 5%. Half of the offers change theirs midway. */
    NICHES(7),

    /** Mean rates of 1 to 5%, and log-odds that are linear in the logarithms. Half of the offers change midway. */
    TRENDS(10),

    /** Humps and an interaction, which slide from one set of tastes to another all the way. */
    SLIDING(12),

    /** Rates of 1 to 5% that are the same for everyone, and are dealt anew midway. All attributes are noise. */
    NO_CONTEXT(8);

    static final int ROUNDS = 60_000;
    private static final int NUMBERS = 5;
    private static final int GROUPS = 6;

    /** @param scores standard normal; the raw numbers are made from them */
    @SuppressWarnings("ArrayRecordComponent")
    private record Person(double[] scores, int group) {}

    final int offers;

    Synthetic(int offers) {
        this.offers = offers;
    }

    List<Round> rounds(long seed, int count) {
        Random random = new Random(seed * 1000 + offers);
        List<ToDoubleFunction<Person>> early =
                Stream.generate(() -> taste(random)).limit(offers).toList();
        List<ToDoubleFunction<Person>> late = IntStream.range(0, offers)
                .mapToObj(offer -> (this == NO_CONTEXT || offer % 2 == 0) ? taste(random) : early.get(offer))
                .toList();
        return IntStream.range(0, count)
                .mapToObj(i -> {
                    Person person = new Person(
                            DoubleStream.generate(random::nextGaussian)
                                    .limit(NUMBERS)
                                    .toArray(),
                            random.nextInt(GROUPS));
                    double change = this == SLIDING ? (double) i / count : Math.floor(2.0 * i / count);
                    List<Double> chances = IntStream.range(0, offers)
                            .mapToObj(offer -> (1 - change) * early.get(offer).applyAsDouble(person)
                                    + change * late.get(offer).applyAsDouble(person))
                            .toList();
                    return new Round(attributes(person, random), chances, random.nextDouble());
                })
                .toList();
    }

    private ToDoubleFunction<Person> taste(Random random) {
        double base = random.nextDouble(0.01, 0.05);
        int first = random.nextInt(NUMBERS);
        int second = (first + 1 + random.nextInt(NUMBERS - 1)) % NUMBERS;
        int group = random.nextInt(GROUPS);
        double sign = random.nextBoolean() ? 1 : -1;
        double shape = random.nextDouble(-1, 1);
        return switch (this) {
            case NICHES ->
                person -> (sign * person.scores[first] > 1 + shape / 2 || person.group == group)
                        ? 0.05
                        : 0.0075 + base / 4;
            case TRENDS ->
                person -> around(
                        base,
                        0.6 * sign * person.scores[first]
                                + 0.5 * shape * person.scores[second]
                                + (person.group == group ? 0.7 : 0)
                                - 0.35);
            case SLIDING ->
                person -> around(
                        base,
                        1.3 * Math.exp(-2 * Math.pow(person.scores[first] - 1.5 * shape, 2))
                                + ((person.group % 2 == group % 2 && sign * person.scores[second] > 0) ? 0.8 : 0)
                                - 0.8);
            case NO_CONTEXT -> unused -> base;
        };
    }

    private static double around(double rate, double logOdds) {
        return 1 / (1 + (1 - rate) / rate * Math.exp(-logOdds));
    }

    private static ObjectNode attributes(Person person, Random random) {
        double[] scores = person.scores();
        return Json.object()
                .put("income", Math.round(Math.exp(10.5 + 0.8 * scores[0])))
                .put("balance", Math.round(Math.exp(7 + 2 * scores[1])) - 200)
                .put("age", Math.round(Math.exp(3.7 + 0.3 * scores[2])))
                .put(
                        "monthly_spend",
                        random.nextDouble() < 0.1 ? null : (Long) Math.round(Math.exp(6 + 1.3 * scores[3])))
                .put("utilisation", 1 / (1 + Math.exp(2 - 1.5 * scores[4])))
                .put("segment", "segment" + person.group())
                .put("region", "region" + random.nextInt(20))
                .put("visits", (int) (-4 * Math.log(random.nextDouble())))
                .put("account", "A" + random.nextInt(100_000_000));
    }
}
