package dev.nextbest.bench.learning;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;
import vowpalWabbit.learner.VWActionProbsLearner;
import vowpalWabbit.learner.VWLearners;
import vowpalWabbit.responses.ActionProb;

/** Vowpal Wabbit as a contextual bandit. */
public final class VowpalWabbitAgent implements BanditAgent {
    /** @param logarithms whether its numbers are put on a logarithmic scale first, as a data scientist would */
    public record Setting(String options, boolean logarithms) {
        public VWActionProbsLearner create() {
            return VWLearners.create("--cb_explore_adf -q ua --quiet " + options);
        }

        @Override
        public String toString() {
            return options + (logarithms ? ", log of numbers" : "");
        }
    }

    static final Setting DEFAULT = new Setting("--epsilon 0.05", false);

    private final VWActionProbsLearner learner;
    private final Setting setting;
    private final int offers;
    private final SplittableRandom random;

    VowpalWabbitAgent(Setting setting, int offers, long seed) {
        this.learner = setting.create();
        this.setting = setting;
        this.offers = offers;
        this.random = new SplittableRandom(seed);
    }

    /** Its default, and a grid of its best kind of exploration. */
    public static List<Setting> settings(boolean withLogarithms) {
        List<Setting> settings = new ArrayList<>(List.of(DEFAULT));
        for (int scale : List.of(100, 300, 1000)) {
            for (String rate : List.of("0.01", "0.05", "0.5")) {
                String options = "--squarecb --gamma_scale " + scale + " -l " + rate;
                settings.add(new Setting(options, false));
                if (withLogarithms) {
                    settings.add(new Setting(options, true));
                }
            }
        }
        return settings;
    }

    /** What it is asked: a customer, and a line for each offer. */
    public static String[] actionLines(ObjectNode customer, int offers, boolean logarithms) {
        return Stream.concat(
                        Stream.of("shared |u " + features(customer, logarithms)),
                        IntStream.range(0, offers).mapToObj(offer -> "|a offer" + offer))
                .toArray(String[]::new);
    }

    public static String features(ObjectNode customer, boolean logarithms) {
        return customer.propertyStream()
                .filter(field -> !field.getValue().isNull())
                .map(field -> field.getKey() + feature(field.getValue(), logarithms))
                .collect(Collectors.joining(" "));
    }

    @Override
    public int play(Round round) {
        String[] lines = actionLines(round.customer(), offers, setting.logarithms());
        ActionProb picked = draw(learner.predict(lines).getActionProbs(), random);
        int offer = picked.getAction();
        lines[offer + 1] =
                "0:" + (round.succeeds(offer) ? -1 : 0) + ":" + picked.getProbability() + " " + lines[offer + 1];
        learner.learn(lines);
        return offer;
    }

    @Override
    public void close() {
        close(learner);
    }

    public static void close(VWActionProbsLearner learner) {
        try {
            learner.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static ActionProb draw(ActionProb[] choices, SplittableRandom random) {
        double draw = random.nextDouble();
        for (ActionProb choice : choices) {
            draw -= choice.getProbability();
            if (draw < 0) {
                return choice;
            }
        }
        return choices[0];
    }

    private static String feature(JsonNode value, boolean logarithms) {
        if (!value.isNumber()) {
            return "=" + value.asString().replaceAll("[\\s:|]", "_");
        }
        double number = value.doubleValue();
        return ":" + (float) (logarithms ? Math.copySign(Math.log1p(Math.abs(number)), number) : number);
    }
}
