package dev.nextbest.interaction.history.seal;

import dev.nextbest.interaction.history.RowHash;
import java.math.BigInteger;
import java.util.List;

/**
 * Stands for a set of erased rows. A sum needs no order, so it can grow with each erasure, and be checked batch by batch.
 *
 * @param sum of their hashes, modulo 2^256, in hex
 */
record Erased(long rows, String sum) {
    static final Erased NOTHING = new Erased(0, "0");

    private static final BigInteger MODULUS = BigInteger.ONE.shiftLeft(256);

    Erased plus(List<RowHash> more) {
        if (more.isEmpty()) {
            return this;
        }
        BigInteger total = more.stream()
                .map(row -> new BigInteger(1, row.sha256()))
                .reduce(new BigInteger(sum, 16), BigInteger::add);
        return new Erased(rows + more.size(), total.mod(MODULUS).toString(16));
    }
}
