package dev.nextbest.decisioning.ingest.connector;

import dev.nextbest.common.AllowedHosts;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.SchemaRegistryFrame;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.JsonInput;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A connector's config, and how to read with it. All of it blocks. */
public interface ConnectorSource {
    int MAX_ROW_BYTES = 1 << 20;
    Duration PATIENCE = Duration.ofSeconds(10);

    /** A host and a port. */
    record Address(String host, int port) {}

    /** What a row says of its source. */
    enum RowKind {
        PLAIN,
        /** From a file that a person may have exported or saved. */
        EXPORTED,
        /** From Debezium, which writes a date as the days since 1970. */
        CAPTURED,
        /** The source has deleted it. Its fields may be no more than the key. */
        DELETED,
        /** A notice that is about no row, such as a heartbeat or a change of the table. */
        NOTICE
    }

    /**
     * One record, or why it is none.
     *
     * @param place such as a line's number, for the error report
     * @param key a Kafka record's, as a single value or an object
     */
    record SourceRow(
            String place,
            ObjectNode fields,
            @Nullable JsonNode key,
            RowKind kind,
            @Nullable String problem) {
        static SourceRow unreadable(String place, String problem) {
            return new SourceRow(place, Json.object(), null, RowKind.PLAIN, problem);
        }

        SourceRow holding(ObjectNode otherFields, RowKind otherKind) {
            return new SourceRow(place, otherFields, key, otherKind, null);
        }

        static SourceRow ofJson(String place, byte[] json, @Nullable JsonNode key) {
            try {
                if (json.length > MAX_ROW_BYTES) {
                    return unreadable(place, "The row is larger than 1 MB.");
                }
                if (SchemaRegistryFrame.begins(ByteBuffer.wrap(json))) {
                    return unreadable(place, SchemaRegistryFrame.REMEDY);
                }
                JsonNode value = JsonInput.parse(json);
                JsonInput.checkStorable(value, "");
                return value instanceof ObjectNode fields
                        ? new SourceRow(place, fields, key, RowKind.PLAIN, null)
                        : unreadable(place, "The row is not a JSON object.");
            } catch (ApiException malformed) {
                return unreadable(place, malformed.getMessage());
            }
        }
    }

    /** One pass over a source. */
    interface Reading extends Closeable {
        /** Null at the end, or when a topic has nothing more for the moment. */
        @Nullable
        SourceRow next() throws IOException;

        /** Where to go on from, for a source that has positions. */
        default ObjectNode positions() {
            return Json.object();
        }

        /** What was left out of a file, such as a totals row. It is complete at the end. */
        default List<String> warnings() {
            return List.of();
        }

        /** Whether all has been read that was there at the start. */
        default boolean caughtUp() {
            return true;
        }
    }

    /** Throws a 400 if the config names none. */
    List<Address> addresses();

    /** Throws a 400 for credentials that it would not use. */
    default void check(ConnectorCredentials login) {
        if (!login.token().isEmpty()) {
            throw ApiException.badRequest(
                    "authConfig.token is only for an http_file connector. Use username and password.");
        }
    }

    Reading open(ConnectorCredentials login, AllowedHosts allowed, ObjectNode positions)
            throws IOException, InterruptedException;
}
