package dev.nextbest.bench.learning.world;

import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * Synthetic customers, what can be offered to them, and how they truly behave.
 *
 * @param customers how many there are; each decision is for one of them, at random
 * @param attention by slot, the share of its chance that an offer keeps there
 * @param cost of one contact
 * @param judgedFrom the first decision that counts towards the result
 */
record World(
        Objective objective,
        List<Choice> choices,
        Behaviour behaviour,
        int customers,
        List<Double> attention,
        double cost,
        int judgedFrom,
        int decisions) {
    enum Objective {
        PROPENSITY,
        EXPECTED_VALUE,
        UPLIFT
    }

    /**
     * One creative of one offer.
     *
     * @param statedValue what the catalog says that it is worth, which is only roughly {@code value}
     * @param from the first decision in which it is on offer, as {@code until} is the first in which it no longer is
     */
    record Choice(int offer, int creative, String category, double value, double statedValue, int from, int until) {
        static Choice of(int offer, int creative, double value, double statedValue) {
            return new Choice(offer, creative, "all", value, statedValue, 0, Integer.MAX_VALUE);
        }
    }

    /** @param refusals by offer, how often the customer has turned it down */
    record Visit(int decision, String customerId, ObjectNode attributes, List<Integer> refusals) {}

    /** @param choice null for the customer's own doing, when no offer was made */
    record Response(@Nullable Choice choice, boolean success, double amount) {}

    interface Behaviour {
        /** @param choice null for making no offer */
        double chance(Visit visit, @Nullable Choice choice);
    }

    List<Choice> openAt(int decision) {
        return choices.stream()
                .filter(choice -> choice.from() <= decision && decision < choice.until())
                .toList();
    }

    int offers() {
        return choices.get(choices.size() - 1).offer() + 1;
    }

    boolean hasCreatives() {
        return choices.size() > offers();
    }

    /** What making the offer adds, on average, in the first slot. */
    double gain(Visit visit, Choice choice) {
        return (behaviour.chance(visit, choice) - behaviour.chance(visit, null)) * choice.value() - cost;
    }
}
