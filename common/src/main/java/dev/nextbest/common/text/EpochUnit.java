package dev.nextbest.common.text;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;

/** The units in which programs count time since 1970. */
public enum EpochUnit {
    SECONDS(0),
    MILLISECONDS(3),
    MICROSECONDS(6),
    NANOSECONDS(9);

    /** As seconds this is March 1973. A smaller number is far more likely an amount or an age. */
    private static final double SMALLEST = 1e8;

    /** As seconds this is the year 2286, and as milliseconds April 1970. */
    private static final double SECONDS_END = 1e10;

    private final int decimals;

    EpochUnit(int decimals) {
        this.decimals = decimals;
    }

    /** The unit in which a number of this size is a date of our times, if there is one. */
    public static Optional<EpochUnit> fitting(double number) {
        double size = Math.abs(number);
        return Stream.of(values())
                .filter(unit -> size >= SMALLEST && size < SECONDS_END * Math.pow(10, unit.decimals))
                .findFirst();
    }

    /** Reads a number by its own size. */
    public static Optional<Instant> guess(BigDecimal number) {
        return fitting(number.doubleValue()).flatMap(unit -> unit.read(number));
    }

    /** To the millisecond. Empty outside the years 1 to 9999. */
    public Optional<Instant> read(BigDecimal number) {
        BigInteger millis = number.scaleByPowerOfTen(3 - decimals)
                .setScale(0, RoundingMode.FLOOR)
                .toBigInteger();
        return millis.bitLength() < Long.SIZE ? Timestamps.ofEpochMillis(millis.longValue()) : Optional.empty();
    }
}
