package dev.nextbest.common.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.r2dbc.postgresql.api.PostgresqlConnection;
import io.r2dbc.spi.Wrapped;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import reactor.core.publisher.Mono;

/** Rows in PostgreSQL's binary COPY format, which it stores without parsing any text. Each value may be null. */
public final class Copy {
    private static final byte[] HEADER =
            "PGCOPY\n\377\r\n\0\0\0\0\0\0\0\0\0".getBytes(java.nio.charset.StandardCharsets.ISO_8859_1);
    private static final long POSTGRES_EPOCH_MILLIS = 946_684_800_000L;
    private static final int UUID_TYPE = 2950;
    private static final int UUID_BYTES = 16;

    private final String table;
    private final int columns;
    private final ByteBuf data = Unpooled.buffer(16 * 1024).writeBytes(HEADER);

    /** @param table constant SQL; every one of its columns must be given, in order */
    public Copy(String table, int columns) {
        this.table = table;
        this.columns = columns;
    }

    public Copy row() {
        data.writeShort(columns);
        return this;
    }

    public Copy uuid(@Nullable UUID value) {
        if (value == null) {
            return absent();
        }
        data.writeInt(UUID_BYTES).writeLong(value.getMostSignificantBits()).writeLong(value.getLeastSignificantBits());
        return this;
    }

    public Copy uuid(@Nullable String value) {
        return uuid(value == null ? null : UUID.fromString(value));
    }

    public Copy uuids(List<String> values) {
        data.writeInt(20 + values.size() * (4 + UUID_BYTES))
                .writeInt(1)
                .writeInt(0)
                .writeInt(UUID_TYPE)
                .writeInt(values.size())
                .writeInt(1);
        values.forEach(this::uuid);
        return this;
    }

    public Copy time(Instant value) {
        data.writeInt(Long.BYTES).writeLong((value.toEpochMilli() - POSTGRES_EPOCH_MILLIS) * 1000);
        return this;
    }

    public Copy flag(boolean value) {
        data.writeInt(1).writeBoolean(value);
        return this;
    }

    public Copy integer(@Nullable Integer value) {
        if (value == null) {
            return absent();
        }
        data.writeInt(Integer.BYTES).writeInt(value);
        return this;
    }

    public Copy text(@Nullable String value) {
        return value == null ? absent() : bytes(value.getBytes(UTF_8));
    }

    public Copy bytes(byte[] value) {
        data.writeInt(value.length).writeBytes(value);
        return this;
    }

    /** In the present transaction. It can be sent once. */
    public Mono<Void> send(DatabaseClient database) {
        if (data.readableBytes() == HEADER.length) {
            return Mono.empty();
        }
        return database.inConnection(connection -> postgres(connection)
                        .copyIn("copy " + table + " from stdin (format binary)", Mono.just(data.writeShort(-1))))
                .then();
    }

    private Copy absent() {
        data.writeInt(-1);
        return this;
    }

    private static PostgresqlConnection postgres(Object connection) {
        return connection instanceof PostgresqlConnection own ? own : postgres(((Wrapped<?>) connection).unwrap());
    }
}
