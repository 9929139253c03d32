package dev.nextbest.decisioning.catalog.metric;

import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * Some events of one customer, as one metric counts them. A list of them is stored packed, and two packed lists can be joined end to end.
 *
 * @param last when the latest happened, in epoch milliseconds
 * @param value the sum, the least or the greatest of their values, as the metric needs; zero if it needs none
 */
public record EventAggregate(long last, long count, BigDecimal value) {
    private static final int LOW_BITS = 0x7f;
    private static final int MORE = 0x80;

    /** Each is its time and count in groups of seven bits, and then its value's scale, length and digits. */
    public static byte[] pack(Collection<EventAggregate> aggregates) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (EventAggregate aggregate : aggregates) {
            byte[] digits = aggregate.value.unscaledValue().toByteArray();
            write(out, aggregate.last);
            write(out, aggregate.count);
            out.write(aggregate.value.scale());
            out.write(digits.length);
            out.writeBytes(digits);
        }
        return out.toByteArray();
    }

    public static List<EventAggregate> unpack(byte[] packed) {
        List<EventAggregate> aggregates = new ArrayList<>();
        for (ByteBuffer rest = ByteBuffer.wrap(packed); rest.hasRemaining(); ) {
            aggregates.add(new EventAggregate(readNumber(rest), readNumber(rest), readValue(rest)));
        }
        return aggregates;
    }

    private static void write(ByteArrayOutputStream out, long number) {
        long rest = number;
        for (; (rest & ~LOW_BITS) != 0; rest >>>= 7) {
            out.write((int) (rest & LOW_BITS) | MORE);
        }
        out.write((int) rest);
    }

    private static long readNumber(ByteBuffer in) {
        long number = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = in.get();
            number |= (long) (next & LOW_BITS) << shift;
            if ((next & MORE) == 0) {
                return number;
            }
        }
    }

    private static BigDecimal readValue(ByteBuffer in) {
        int scale = in.get();
        byte[] digits = new byte[in.get()];
        in.get(digits);
        return new BigDecimal(new BigInteger(digits), scale);
    }
}
