package dev.nextbest.gateway.ratelimit;

/**
 * Admits at most a limit in any 60 seconds. A token bucket would let up to twice that through. Requests are counted by
 * the second, so one stays in the window for up to a second too long.
 */
final class SlidingWindow {
    static final int SECONDS = 60;

    private final int[] counts = new int[SECONDS + 1];
    private long newestSecond;
    private int total;

    /** Returns zero if the request is admitted, otherwise the seconds until one would be. */
    synchronized int tryAdmit(long second, int limit) {
        slideTo(second);
        if (total < limit) {
            counts[slot(newestSecond)]++;
            total++;
            return 0;
        }
        int wait = 0;
        for (int remaining = total; remaining >= limit; remaining -= counts[slot(newestSecond + wait)]) {
            wait++;
        }
        return wait;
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
