package dev.nextbest.files.table;

import static dev.nextbest.files.table.ParquetFile.require;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Steps through one column of a Parquet row group, a page at a time. An entry's definition level says how much of its
 * path is not null, and its repetition level which list it continues.
 */
final class ColumnCursor {
    private static final int END = -1;
    private static final int MAX_REMEMBERED_BYTES = 64;

    private final ParquetPages pages;
    private final ColumnDescriptor column;
    private final CompressionCodec codec;
    private long position;
    private long leftInChunk;
    private int leftInPage;
    private @Nullable IntFunction<ByteBuffer> dictionary;
    private @Nullable Page page;
    private @Nullable PageValues values;
    private final @Nullable JsonNode[] remembered;
    private int dictionaryIndex = -1;
    private int repetition;
    private int definition;

    private record Page(LongSupplier repetitions, LongSupplier definitions, Encoding encoding, ByteBuffer values) {}

    /** @param remember how many values of the dictionary are kept once they are converted */
    ColumnCursor(ParquetPages pages, ColumnDescriptor column, ColumnMetaData chunk, int remember) throws IOException {
        this.remembered = new JsonNode[(int) Math.min(remember, chunk.getNum_values())];
        this.pages = pages;
        this.column = column;
        this.codec = chunk.getCodec();
        long dictionaryStart = chunk.getDictionary_page_offset();
        long dataStart = chunk.getData_page_offset();
        this.position = dictionaryStart > 0 ? Math.min(dictionaryStart, dataStart) : dataStart;
        this.leftInChunk = chunk.getNum_values();
        advance();
    }

    int repetition() {
        return repetition;
    }

    int definition() {
        return definition;
    }

    boolean atEnd() {
        return definition == END;
    }

    /** The entry's value, to be called once and before {@link #advance}. */
    ByteBuffer value() throws IOException {
        require(definition == column.getMaxDefinitionLevel());
        if (values == null) {
            // Not sooner, because a page of nulls may lack even the header of its encoding.
            values = decode(requireNonNull(page));
        }
        return values.next();
    }

    /** Converts what {@link #value} gave. A short value of the dictionary is converted only once. */
    JsonNode convert(ByteBuffer bytes, Function<ByteBuffer, JsonNode> type) {
        if (dictionaryIndex < 0 || dictionaryIndex >= remembered.length || bytes.remaining() > MAX_REMEMBERED_BYTES) {
            return type.apply(bytes);
        }
        JsonNode value = remembered[dictionaryIndex];
        if (value == null) {
            value = type.apply(bytes);
            remembered[dictionaryIndex] = value.isContainer() ? null : value;
        }
        return value;
    }

    private ByteBuffer lookUp(int index) {
        dictionaryIndex = index;
        return requireNonNull(dictionary).apply(index);
    }

    /** Passes an entry that has no value. */
    void skip() throws IOException {
        require(!atEnd() && definition < column.getMaxDefinitionLevel());
        advance();
    }

    void advance() throws IOException {
        if (leftInChunk-- <= 0) {
            repetition = END;
            definition = END;
            return;
        }
        while (leftInPage <= 0) {
            readPage();
        }
        leftInPage--;
        repetition = (int) requireNonNull(page).repetitions().getAsLong();
        definition = (int) page.definitions().getAsLong();
    }

    private void readPage() throws IOException {
        ParquetPages.Packed packed = pages.read(position);
        position = packed.end();
        values = null;
        dictionaryIndex = -1;
        PageHeader header = packed.header();
        int size = header.getUncompressed_page_size();
        require(dictionary == null || !header.isSetDictionary_page_header());
        switch (header.getType()) {
            case DICTIONARY_PAGE ->
                dictionary = PageValues.dictionary(
                        column.getPrimitiveType(),
                        pages.unpack(codec, packed.bytes(), size),
                        header.getDictionary_page_header().getNum_values(),
                        pages.memory());
            case DATA_PAGE -> startPage(header.getData_page_header(), pages.unpack(codec, packed.bytes(), size));
            case DATA_PAGE_V2 -> startPageV2(header.getData_page_header_v2(), packed.bytes(), size);
            case INDEX_PAGE -> {}
        }
    }

    private void startPage(DataPageHeader header, ByteBuffer bytes) {
        LongSupplier repetitions =
                levelsAfterLength(bytes, column.getMaxRepetitionLevel(), header.getRepetition_level_encoding());
        LongSupplier definitions =
                levelsAfterLength(bytes, column.getMaxDefinitionLevel(), header.getDefinition_level_encoding());
        page = new Page(repetitions, definitions, header.getEncoding(), bytes);
        leftInPage = header.getNum_values();
    }

    /** In the second version, the levels stand before the compressed part. */
    private void startPageV2(DataPageHeaderV2 header, ByteBuffer bytes, int size) throws IOException {
        ByteBuffer repetitions = PageMemory.take(bytes, header.getRepetition_levels_byte_length());
        ByteBuffer definitions = PageMemory.take(bytes, header.getDefinition_levels_byte_length());
        CompressionCodec used = header.isIs_compressed() ? codec : CompressionCodec.UNCOMPRESSED;
        page = new Page(
                levels(repetitions, column.getMaxRepetitionLevel()),
                levels(definitions, column.getMaxDefinitionLevel()),
                header.getEncoding(),
                pages.unpack(used, bytes, size - bytes.position()));
        leftInPage = header.getNum_values();
    }

    private PageValues decode(Page data) {
        return data.encoding() == Encoding.RLE_DICTIONARY || data.encoding() == Encoding.PLAIN_DICTIONARY
                ? PageValues.lookedUp(this::lookUp, data.values())
                : PageValues.of(data.encoding(), column.getPrimitiveType(), data.values(), pages.memory());
    }

    private static LongSupplier levelsAfterLength(ByteBuffer bytes, int maxLevel, Encoding encoding) {
        if (maxLevel > 0 && encoding != Encoding.RLE) {
            throw PageValues.unsupported(encoding);
        }
        return levels(PageMemory.take(bytes, maxLevel == 0 ? 0 : bytes.getInt()), maxLevel);
    }

    private static LongSupplier levels(ByteBuffer bytes, int maxLevel) {
        return maxLevel == 0 ? () -> 0 : new PackedIntegers.Runs(bytes, BytesUtils.getWidthFromMaxInt(maxLevel));
    }
}
