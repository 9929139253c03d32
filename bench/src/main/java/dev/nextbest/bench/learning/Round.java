package dev.nextbest.bench.learning;

import java.util.Collections;
import java.util.List;
import tools.jackson.databind.node.ObjectNode;

/**
 * One customer of a stream.
 *
 * @param chances by offer, the true chance of a success
 * @param luck from 0 to 1: an offer succeeds if its chance lies above, so that all players have the same luck
 */
record Round(ObjectNode customer, List<Double> chances, double luck) {
    boolean succeeds(int offer) {
        return luck < chances.get(offer);
    }

    double regret(int offer) {
        return Collections.max(chances) - chances.get(offer);
    }
}
