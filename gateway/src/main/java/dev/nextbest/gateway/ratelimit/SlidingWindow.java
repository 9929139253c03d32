package dev.nextbest.gateway.ratelimit;

import java.util.stream.IntStream;

/**
 * Admits at most a limit in any 60 seconds. A token bucket would let up to twice that through. Requests are counted by
 * the second, so one stays in the window for up to a second too long.
 */
final class SlidingWindow {
    static final int SECONDS = 60;

    private final int[] counts = new int[SECONDS + 1];
    private long newestSecond;
    private int total;

    /** As it was stored. A new one has no counts. */
    SlidingWindow(long newestSecond, Integer[] stored) {
        this.newestSecond = newestSecond;
        for (int slot = 0; slot < stored.length; slot++) {
            counts[slot] = stored[slot];
            total += stored[slot];
        }
    }

    /** Admits as many as there is room for, and returns how many that is. They count for {@link #newestSecond}. */
    int admit(long second, int limit, int wanted) {
        slideTo(second);
        int admitted = Math.max(0, Math.min(wanted, limit - total));
        counts[slot(newestSecond)] += admitted;
        total += admitted;
        return admitted;
    }

    /** For requests that were admitted in advance and did not come. */
    void takeBack(long second, int unused) {
        if (second <= newestSecond && second >= newestSecond - SECONDS) {
            int counted = Math.min(unused, counts[slot(second)]);
            counts[slot(second)] -= counted;
            total -= counted;
        }
    }

    /** Zero if there is room now. */
    int secondsUntilRoom(int limit) {
        int wait = 0;
        for (int remaining = total; remaining >= limit; remaining -= counts[slot(newestSecond + wait)]) {
            wait++;
        }
        return wait;
    }

    long newestSecond() {
        return newestSecond;
    }

    Integer[] counts() {
        return IntStream.of(counts).boxed().toArray(Integer[]::new);
    }

    private void slideTo(long second) {
        for (long expired = Math.max(newestSecond + 1, second - SECONDS); expired <= second; expired++) {
            total -= counts[slot(expired)];
            counts[slot(expired)] = 0;
        }
        newestSecond = Math.max(newestSecond, second);
    }

    private int slot(long second) {
        return Math.floorMod(second, counts.length);
    }
}
