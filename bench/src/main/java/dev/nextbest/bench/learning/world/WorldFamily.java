package dev.nextbest.bench.learning.world;

import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.ml.feature.StableHash;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleBiFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import tools.jackson.databind.node.ObjectNode;

/** The kinds of {@link World}. Each seed gives another world of its kind: other offers, rates, values and thresholds. */
enum WorldFamily {
    /** Cheap offers convert often, dear ones seldom. */
    VALUE(0.90) {
        @Override
        World create(RandomGenerator random) {
            int offers = random.nextInt(5, 9);
            List<World.Choice> choices = new ArrayList<>();
            double[] rates = new double[offers];
            for (int offer = 0; offer < offers; offer++) {
                double value = 5 * Math.pow(80, offer / (offers - 1.0)) * random.nextDouble(0.8, 1.25);
                choices.add(World.Choice.of(offer, 0, value, value * random.nextDouble(0.7, 1.4)));
                rates[offer] = 0.35 * Math.pow(value / 5, -0.55) * random.nextDouble(0.6, 1.4);
            }
            double[] slopes = random.doubles(offers, -0.6, 0.6).toArray();
            return plain(
                    World.Objective.EXPECTED_VALUE,
                    choices,
                    NEW_EACH_TIME,
                    (visit, choice) -> rates[choice.offer()] * (1 + slopes[choice.offer()] * (age(visit) - 48) / 30));
        }
    },
    /** People tire of an offer that they have turned down. */
    FATIGUE(0.85) {
        @Override
        World create(RandomGenerator random) {
            int offers = random.nextInt(5, 9);
            double[] rates = random.doubles(offers, 0.12, 0.4).toArray();
            double kept = random.nextDouble(0.3, 0.6);
            return plain(
                    World.Objective.PROPENSITY,
                    alike(offers, 1),
                    random.nextInt(600, 1500),
                    (visit, choice) -> rates[choice.offer()]
                            * Math.pow(kept, visit.refusals().get(choice.offer())));
        }
    },
    /** Each age answers to another creative. */
    CREATIVES(0.88) {
        @Override
        World create(RandomGenerator random) {
            int creatives = random.nextInt(2, 5);
            int threshold = random.nextInt(35, 60);
            double liked = random.nextDouble(0.15, 0.3);
            double others = liked * random.nextDouble(0.15, 0.35);
            return plain(
                    World.Objective.PROPENSITY,
                    alike(1, creatives),
                    NEW_EACH_TIME,
                    (visit, choice) -> choice.creative() == (age(visit) < threshold ? 0 : 1) ? liked : others);
        }
    },
    /** Some buy anyway, some only when asked, and some are put off. */
    UPLIFT(0.75) {
        @Override
        World create(RandomGenerator random) {
            List<World.Choice> choices = List.of(World.Choice.of(0, 0, 100, 100), World.Choice.of(1, 0, 100, 100));
            int threshold = random.nextInt(35, 60);
            double anyway = random.nextDouble(0.35, 0.6);
            double persuaded = random.nextDouble(0.2, 0.35);
            double putOff = random.nextDouble(0.3, 0.6);
            World.Behaviour behaviour = (visit, choice) -> switch (segment(visit)) {
                case 0 -> anyway;
                case 1 -> choice == null ? anyway : anyway * putOff;
                case 2 -> 0.02;
                default ->
                    0.04
                            + (choice == null
                                    ? 0
                                    : persuaded / ((age(visit) < threshold) == (choice.offer() == 0) ? 1 : 2));
            };
            return new World(World.Objective.UPLIFT, choices, behaviour, NEW_EACH_TIME, List.of(1.0), 1, 0, DECISIONS);
        }
    },
    /** Each segment likes one category. All offers are replaced at once, and the 500 decisions after that count. */
    NEW_OFFER(0.85) {
        @Override
        World create(RandomGenerator random) {
            int change = DECISIONS / 2;
            int old = 3 * SEGMENTS;
            double[] rates = random.doubles(2L * old, 0.27, 0.33).toArray();
            List<World.Choice> choices = IntStream.range(0, rates.length)
                    .mapToObj(offer -> new World.Choice(
                            offer,
                            0,
                            "category" + offer % SEGMENTS,
                            1,
                            1,
                            offer < old ? 0 : change,
                            offer < old ? change : DECISIONS))
                    .toList();

            double others = random.nextDouble(0.15, 0.3);
            World.Behaviour behaviour = (visit, choice) -> choice == null
                    ? 0
                    : rates[choice.offer()] * (choice.offer() % SEGMENTS == segment(visit) ? 1 : others);
            return new World(
                    World.Objective.PROPENSITY,
                    choices,
                    behaviour,
                    NEW_EACH_TIME,
                    List.of(1.0),
                    0,
                    change,
                    change + 500);
        }
    },
    /** Three offers are shown at once, and the lower ones are noticed less. */
    POSITION(0.90) {
        @Override
        World create(RandomGenerator random) {
            int offers = random.nextInt(7, 12);
            double[] rates = random.doubles(offers, 0.05, 0.35).toArray();
            double kept = random.nextDouble(0.3, 0.6);
            World.Behaviour behaviour = (visit, choice) -> choice == null ? 0 : rates[choice.offer()];
            return new World(
                    World.Objective.PROPENSITY,
                    alike(offers, 1),
                    behaviour,
                    NEW_EACH_TIME,
                    List.of(1.0, kept, kept * kept),
                    0,
                    0,
                    DECISIONS);
        }
    };

    static final int SEGMENTS = 5;
    private static final int DECISIONS = 10_000;
    private static final int NEW_EACH_TIME = Integer.MAX_VALUE;

    /** The share of the best possible that it must reach. */
    final double target;

    WorldFamily(double target) {
        this.target = target;
    }

    World of(long seed) {
        return create(new SplittableRandom(StableHash.of(name() + seed)));
    }

    abstract World create(RandomGenerator random);

    /** Income and region tell nothing in any world. */
    static ObjectNode customer(RandomGenerator random) {
        return Json.object()
                .put("age", random.nextInt(18, 79))
                .put("segment", "s" + random.nextInt(SEGMENTS))
                .put("income", Math.round(40_000 * Math.exp(random.nextGaussian() / 2)))
                .put("region", "r" + random.nextInt(6));
    }

    /** One offer a decision, at no cost, and nothing happens without one. */
    private static World plain(
            World.Objective objective,
            List<World.Choice> choices,
            int customers,
            ToDoubleBiFunction<World.Visit, World.Choice> chance) {
        World.Behaviour behaviour = (visit, choice) -> choice == null ? 0 : chance.applyAsDouble(visit, choice);
        return new World(objective, choices, behaviour, customers, List.of(1.0), 0, 0, DECISIONS);
    }

    private static List<World.Choice> alike(int offers, int creatives) {
        return IntStream.range(0, offers * creatives)
                .mapToObj(i -> World.Choice.of(i / creatives, i % creatives, 1, 1))
                .toList();
    }

    private static double age(World.Visit visit) {
        return visit.attributes().path("age").asInt();
    }

    private static int segment(World.Visit visit) {
        return Integer.parseInt(visit.attributes().path("segment").asString().substring(1));
    }
}
