package dev.nextbest.e2e.support;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneId;
import java.time.ZoneOffset;

/** Real time, shifted by as much as a test wants. It goes on ticking, because background work waits by it. */
public final class TestClock extends Clock {
    private volatile Duration shift = Duration.ZERO;

    public void set(Instant moment) {
        shift = Duration.between(Instant.now(), moment);
    }

    public void reset() {
        shift = Duration.ZERO;
    }

    @Override
    public Instant instant() {
        return Instant.now().plus(shift);
    }

    @Override
    public ZoneId getZone() {
        return ZoneOffset.UTC;
    }

    @Override
    public Clock withZone(ZoneId zone) {
        // It follows later shifts too.
        InstantSource shifted = () -> Instant.now().plus(shift);
        return shifted.withZone(zone);
    }
}
