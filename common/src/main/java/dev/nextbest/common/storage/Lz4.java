package dev.nextbest.common.storage;

import net.jpountz.lz4.LZ4CompressorWithLength;
import net.jpountz.lz4.LZ4DecompressorWithLength;
import net.jpountz.lz4.LZ4Factory;

/** Compresses what is written on the hot path; PostgreSQL's own compression takes twenty times as long. */
public final class Lz4 {
    private static final LZ4Factory FACTORY = LZ4Factory.safeInstance();
    private static final LZ4CompressorWithLength COMPRESSOR = new LZ4CompressorWithLength(FACTORY.fastCompressor());
    private static final LZ4DecompressorWithLength DECOMPRESSOR =
            new LZ4DecompressorWithLength(FACTORY.safeDecompressor());

    private Lz4() {}

    /** The original length in four bytes, least significant first, and then one LZ4 block. */
    public static byte[] compress(byte[] plain) {
        return COMPRESSOR.compress(plain);
    }

    public static byte[] expand(byte[] compressed) {
        return DECOMPRESSOR.decompress(compressed);
    }
}
