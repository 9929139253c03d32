package dev.nextbest.files.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.json.JsonInput;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Base64;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.Float16LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntervalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.JsonLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.StringLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.io.NumberOutput;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/** Gives the bytes of a Parquet value the meaning of their column's type, spelled as a JSON file would have it. */
final class ParquetTypes {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
    private static final long JULIAN_DAY_OF_1970 = 2_440_588;
    private static final int MAX_DECIMAL_BYTES = 128;

    /** Together they keep a number within 15 digits, all of which a double holds. */
    private static final int MAX_QUICK_SCALE = 4;

    private static final double MAX_QUICK_SIZE = 1e11;

    /** Costs the value's row, and not the file. */
    static final class NotUtf8Exception extends RuntimeException {
        NotUtf8Exception() {
            super(null, null, false, false);
        }
    }

    private ParquetTypes() {}

    static Function<ByteBuffer, JsonNode> reader(PrimitiveType type) {
        LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
        return switch (type.getPrimitiveTypeName()) {
            case BOOLEAN -> bytes -> NODES.booleanNode(bytes.get() != 0);
            case INT32 -> integer(logical, ByteBuffer::getInt, Integer.SIZE);
            case INT64 -> integer(logical, ByteBuffer::getLong, Long.SIZE);
            case INT96 -> ParquetTypes::julianTimestamp;
            case FLOAT -> bytes -> single(bytes.getFloat());
            case DOUBLE -> bytes -> floating(bytes.getDouble());
            case BINARY, FIXED_LEN_BYTE_ARRAY -> binary(logical);
        };
    }

    private static Function<ByteBuffer, JsonNode> integer(
            @Nullable LogicalTypeAnnotation logical, ToLongFunction<ByteBuffer> read, int bits) {
        if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
            return bytes -> NODES.numberNode(BigDecimal.valueOf(read.applyAsLong(bytes), decimal.getScale()));
        }
        if (logical instanceof DateLogicalTypeAnnotation) {
            return bytes -> date(bytes.getInt());
        }
        if (logical instanceof TimeLogicalTypeAnnotation time) {
            return bytes -> text(LocalTime.MIDNIGHT.plus(read.applyAsLong(bytes), unit(time.getUnit())));
        }
        if (logical instanceof TimestampLogicalTypeAnnotation timestamp) {
            return bytes -> timestamp(bytes.getLong(), timestamp);
        }
        if (logical instanceof IntLogicalTypeAnnotation whole && !whole.isSigned()) {
            return bytes -> unsigned(read.applyAsLong(bytes), bits);
        }
        return bytes -> NODES.numberNode(read.applyAsLong(bytes));
    }

    private static Function<ByteBuffer, JsonNode> binary(@Nullable LogicalTypeAnnotation logical) {
        if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
            return bytes -> decimal(bytes, decimal.getScale());
        }
        if (logical instanceof UUIDLogicalTypeAnnotation) {
            return ParquetTypes::uuid;
        }
        if (logical instanceof Float16LogicalTypeAnnotation) {
            return bytes -> half(bytes.getShort());
        }
        if (logical instanceof IntervalLogicalTypeAnnotation) {
            return ParquetTypes::interval;
        }
        if (logical instanceof JsonLogicalTypeAnnotation) {
            return bytes -> json(utf8(array(bytes)));
        }
        return logical instanceof StringLogicalTypeAnnotation
                ? bytes -> text(utf8(array(bytes)))
                : bytes -> textOrBase64(array(bytes));
    }

    private static JsonNode unsigned(long value, int bits) {
        return value >= 0
                ? NODES.numberNode(value)
                : NODES.numberNode(BigInteger.valueOf(value).add(BigInteger.ONE.shiftLeft(bits)));
    }

    private static JsonNode decimal(ByteBuffer bytes, int scale) {
        ParquetFile.require(bytes.remaining() <= MAX_DECIMAL_BYTES);
        return NODES.numberNode(new BigDecimal(new BigInteger(array(bytes)), scale));
    }

    /**
     * Most are amounts with few decimals, which arithmetic finds quickly. The others go by Jackson's algorithm, since
     * Java 17's does not always find the fewest digits.
     */
    private static JsonNode floating(double value) {
        double factor = 1;
        for (int scale = 0; scale <= MAX_QUICK_SCALE && Math.abs(value) < MAX_QUICK_SIZE; scale++, factor *= 10) {
            long digits = Math.round(value * factor);
            if (digits / factor == value) {
                return NODES.numberNode(BigDecimal.valueOf(digits, scale));
            }
        }
        return Double.isFinite(value) ? number(new BigDecimal(NumberOutput.toString(value, true))) : NODES.nullNode();
    }

    private static JsonNode single(float value) {
        return Float.isFinite(value) ? number(new BigDecimal(NumberOutput.toString(value, true))) : NODES.nullNode();
    }

    /** A 16-bit float has 5 bits of exponent and 10 of fraction, which are good for three digits. */
    private static JsonNode half(short bits) {
        int exponent = (bits >> 10) & 0x1F;
        if (exponent == 0x1F) {
            return NODES.nullNode();
        }
        double size = Math.scalb((double) ((bits & 0x3FF) + (exponent == 0 ? 0 : 0x400)), Math.max(exponent, 1) - 25);
        BigDecimal exact = new BigDecimal(bits < 0 ? -size : size);
        BigDecimal rounded = exact.round(new MathContext(3));
        return number(exact.precision() <= 5 ? exact : rounded);
    }

    private static JsonNode number(BigDecimal number) {
        BigDecimal shown = SheetCells.withoutBinaryNoise(number);
        return Math.abs(number.scale()) > JsonInput.MAX_EXPONENT ? text(number) : NODES.numberNode(shown);
    }

    private static JsonNode date(int days) {
        return Math.abs(days) == Integer.MAX_VALUE ? infinity(days) : text(LocalDate.ofEpochDay(days));
    }

    /** A local one gets no offset, and so is read in the tenant's time zone. */
    private static JsonNode timestamp(long count, TimestampLogicalTypeAnnotation type) {
        if (Math.abs(count) == Long.MAX_VALUE) {
            return infinity(count);
        }
        Instant instant = Instant.EPOCH.plus(count, unit(type.getUnit()));
        String moment = LocalDateTime.ofEpochSecond(instant.getEpochSecond(), instant.getNano(), ZoneOffset.UTC)
                .toString();
        return text(type.isAdjustedToUTC() ? moment + "Z" : moment);
    }

    /** INT96 says nothing of its zone. Spark and Hive, which write it, mean UTC. */
    private static JsonNode julianTimestamp(ByteBuffer bytes) {
        long nanos = bytes.getLong();
        return text(LocalDate.ofEpochDay(bytes.getInt() - JULIAN_DAY_OF_1970)
                        .atStartOfDay()
                        .plusNanos(nanos) + "Z");
    }

    /** DuckDB's dates without an end, in the spelling that typed columns read as missing. */
    private static JsonNode infinity(long sign) {
        return text(sign < 0 ? "-infinity" : "infinity");
    }

    private static ChronoUnit unit(LogicalTypeAnnotation.TimeUnit unit) {
        return switch (unit) {
            case MILLIS -> ChronoUnit.MILLIS;
            case MICROS -> ChronoUnit.MICROS;
            case NANOS -> ChronoUnit.NANOS;
        };
    }

    private static JsonNode interval(ByteBuffer bytes) {
        String days = "P" + bytes.getInt() + "M" + bytes.getInt() + "D";
        return text(days
                + Duration.ofMillis(Integer.toUnsignedLong(bytes.getInt()))
                        .toString()
                        .substring(1));
    }

    private static JsonNode uuid(ByteBuffer bytes) {
        ByteBuffer bigEndian = bytes.slice().order(ByteOrder.BIG_ENDIAN);
        return text(new UUID(bigEndian.getLong(), bigEndian.getLong()));
    }

    /** What does not parse stays text, so that nothing is lost. */
    private static JsonNode json(String json) {
        try {
            return json.isBlank() ? NODES.nullNode() : JsonFile.LENIENT.readTree(json);
        } catch (JacksonException | NumberFormatException malformed) {
            return text(json);
        }
    }

    /** Older writers do not mark their strings as such. */
    private static JsonNode textOrBase64(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        return text(
                spells(text, bytes) && text.indexOf(0) < 0
                        ? text
                        : Base64.getEncoder().encodeToString(bytes));
    }

    private static String utf8(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        if (!spells(text, bytes)) {
            throw new NotUtf8Exception();
        }
        return text;
    }

    private static boolean spells(String text, byte[] bytes) {
        return text.indexOf(0xFFFD) < 0 || Arrays.equals(text.getBytes(UTF_8), bytes);
    }

    private static byte[] array(ByteBuffer bytes) {
        byte[] array = new byte[bytes.remaining()];
        bytes.get(array);
        return array;
    }

    private static JsonNode text(Object value) {
        return NODES.stringNode(value.toString());
    }
}
