package dev.nextbest.decisioning.engine;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The contenders for one place in a reply, and the chance that each had. The first is the best. */
public final class ExplorationSample {
    /** The contender that leaves the slot empty. */
    static final int NO_OFFER = -1;

    private final List<OfferPlan> offers;
    private final int[] contenders;
    private final double[] chances;

    /** @param contenders positions among the offers */
    ExplorationSample(List<OfferPlan> offers, int[] contenders, double[] chances) {
        this.offers = offers;
        this.contenders = contenders;
        this.chances = chances;
    }

    public int size() {
        return contenders.length;
    }

    /** Null for the contender that leaves the slot empty. */
    public @Nullable String offerId(int contender) {
        return contenders[contender] == NO_OFFER
                ? null
                : offers.get(contenders[contender]).id();
    }

    public double chance(int contender) {
        return chances[contender];
    }

    int offer(int contender) {
        return contenders[contender];
    }

    boolean includes(int offer) {
        return IntStream.of(contenders).anyMatch(contender -> contender == offer);
    }

    /** Which contender wins. */
    int settle(SplittableRandom random) {
        return settle(chances, random);
    }

    static int settle(double[] chances, SplittableRandom random) {
        double draw = chances.length == 1 ? 0 : random.nextDouble();
        for (int i = chances.length - 1; i > 0; i--) {
            draw -= chances[i];
            if (draw < 0) {
                return i;
            }
        }
        return 0;
    }
}
