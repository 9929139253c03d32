package dev.nextbest.interaction.history;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.Sha256;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.common.storage.BinaryCopy;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.text.Text;
import dev.nextbest.interaction.outcometype.Classification;
import io.r2dbc.spi.Readable;
import java.math.BigDecimal;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.node.ObjectNode;

/** An {@link Interaction} as a row of its table, and back. */
public final class HistoryRows {

    /** SQL for a row's {@link RowHash}, packed. Seals depend on it, so a column that is added later must not join it. */
    public static final String ROW_HASH = """
    int8send(case when isfinite(occurred_at) then extract(epoch from occurred_at) * 1000 else 0 end::bigint) || sha256(record_send(row(
        tenant_id, occurred_at, received_at, id, offer_id, creative_id, channel_id, placement_id, rank, contact, conversion,
        customer_id, type, classification, direction, interaction_id, idempotency_key, value, details)))""";

    static final int COLUMNS = 21;

    @JsonInclude(JsonInclude.Include.NON_NULL)
    @StoredFormat("history-details")
    private record Details(
            ObjectNode context,
            ObjectNode outcomeDetails,
            ObjectNode attributes,
            @Nullable BigDecimal responseTime) {
        boolean absent() {
            return context.isEmpty() && outcomeDetails.isEmpty() && attributes.isEmpty() && responseTime == null;
        }
    }

    private HistoryRows() {}

    static List<RowHash> write(List<Interaction> rows, UUID batch, BinaryCopy copy) {
        List<RowHash> hashes = new ArrayList<>();
        MessageDigest sha256 = Sha256.start();
        for (Interaction row : rows) {
            Interaction.Shown shown = row.shown();
            Details details = new Details(row.context(), row.outcomeDetails(), row.attributes(), row.responseTime());
            copy.row()
                    .uuid(row.tenantId())
                    .time(row.timestamp())
                    .time(row.receivedAt())
                    .uuid(row.id())
                    .uuid(shown.offerId())
                    .uuid(shown.creativeId())
                    .uuid(shown.channelId())
                    .uuid(shown.placementId())
                    .integer(shown.rank())
                    .flag(row.contact())
                    .flag(row.conversion())
                    .text(row.customerId())
                    .text(row.interactionType())
                    .text(row.classification() == null ? null : Text.lower(row.classification()))
                    .text(Text.lower(row.direction()))
                    .text(row.interactionId())
                    .text(row.idempotencyKey())
                    .text(
                            row.conversionValue() == null
                                    ? null
                                    : row.conversionValue().toString())
                    .text(details.absent() ? null : Json.write(details));
            RowHash hash = new RowHash(row.timestamp().toEpochMilli(), sha256.digest(copy.asRecord()));
            copy.uuid(batch).integer(hash.checksum());
            hashes.add(hash);
        }
        return hashes;
    }

    /** A row that someone has damaged must not hide the others, so it shows what could not be read in its outcomeDetails. */
    static Interaction read(Readable row) {
        try {
            return read(row, column -> optional(row, column));
        } catch (JacksonException | ApiException | IllegalArgumentException damaged) {
            Interaction bare = read(row, column -> Optional.empty());
            ObjectNode unreadable = bare.outcomeDetails().putObject("unreadable");
            Stream.of("details", "classification", "direction", "value")
                    .forEach(column -> unreadable.put(column, row.get(column, String.class)));
            return bare;
        }
    }

    private static Interaction read(Readable row, Function<String, Optional<String>> parsed) {
        Details details = parsed.apply("details")
                .map(json -> Binder.bindStored(json, Details.class))
                .orElseGet(() -> new Details(Json.object(), Json.object(), Json.object(), null));
        return new Interaction(
                Rows.uuid(row, "id"),
                Rows.uuid(row, "tenant_id"),
                Rows.text(row, "owner"),
                Rows.text(row, "type"),
                parsed.apply("classification")
                        .map(name -> Classification.valueOf(name.toUpperCase(Locale.ROOT)))
                        .orElse(null),
                Rows.get(row, "contact", Boolean.class),
                Rows.get(row, "conversion", Boolean.class),
                Interaction.Direction.valueOf(
                        parsed.apply("direction").orElse("inbound").toUpperCase(Locale.ROOT)),
                row.get("interaction_id", String.class),
                shown(row),
                parsed.apply("value").map(BigDecimal::new).orElse(null),
                details.responseTime(),
                details.context(),
                details.outcomeDetails(),
                details.attributes(),
                row.get("idempotency_key", String.class),
                Rows.instant(row, "occurred_at"),
                Rows.instant(row, "received_at"));
    }

    public static Interaction.Shown shown(Readable row) {
        return new Interaction.Shown(
                Rows.uuid(row, "offer_id").toString(),
                id(row, "creative_id"),
                id(row, "channel_id"),
                id(row, "placement_id"),
                row.get("rank", Integer.class));
    }

    private static @Nullable String id(Readable row, String column) {
        UUID id = row.get(column, UUID.class);
        return id == null ? null : id.toString();
    }

    private static Optional<String> optional(Readable row, String column) {
        return Optional.ofNullable(row.get(column, String.class));
    }
}
