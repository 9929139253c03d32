package dev.nextbest.decisioning.catalog.offering.channel;

import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.NoEffect;
import dev.nextbest.common.text.Text;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A way to reach customers. Nextbest decides and the tenant's own system delivers, so {@code deliveryMode}, {@code
 * providerConfig} and {@code fileConfig} are notes for that system.
 *
 * @param costPerContact in the currency of the offers' values; flows that rank by money subtract it
 */
@Spec.Named("channel")
public record Channel(
        @NotBlank @Size(min = 1, max = 255) String name,
        @Default("email") ChannelType channelType,
        @Default("draft") Status status,
        @Default("") @Size(max = 10_000) String description,

        @NoEffect("It is a note for the system that delivers.") @Default("api")
        DeliveryMode deliveryMode,

        @Default("explicit") ImpressionMode impressionMode,
        @Default("partial") CouplingMode couplingMode,
        @Default("0") @Min(0) @Max(1_000_000_000) BigDecimal costPerContact,

        @NoEffect("It is a note for the system that delivers.") @Default("{}")
        ObjectNode providerConfig,

        @NoEffect("It is a note for the system that delivers.") @Default("{}")
        ObjectNode fileConfig)
        implements Spec {
    private static final Pattern SECRET_NAME =
            Pattern.compile(".*(password|secret|token|apikey|privatekey|accesskey|credentials?)");

    /** A request may name a type instead of one channel. */
    public enum ChannelType {
        EMAIL,
        PUSH,
        SMS,
        IN_APP,
        WEB,
        WEBHOOK,
        WHATSAPP,
        DIRECT_MAIL
    }

    /** How the tenant's system takes decisions to customers. */
    public enum DeliveryMode {
        API,
        FILE,
        INTEGRATION,
        MANUAL
    }

    /** Who records an impression. */
    public enum ImpressionMode {
        /** The caller, through respond. */
        EXPLICIT,
        /** Recommend itself. */
        IMPLICIT
    }

    /** What happens when one of several requested placements stays empty. */
    public enum CouplingMode {
        /** The others are filled. */
        PARTIAL,
        /** The channel's others stay empty too. */
        ATOMIC
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        refuseSecrets(providerConfig, "providerConfig");
        refuseSecrets(fileConfig, "fileConfig");
    }

    private static void refuseSecrets(JsonNode notes, String field) {
        for (String name : notes.propertyNames()) {
            if (SECRET_NAME.matcher(Text.fold(name)).matches()) {
                throw ApiException.badRequest(
                        "%s: %s looks like a secret. Viewers and the audit log see this field; keep secrets in the system that delivers."
                                .formatted(field, Text.quote(name)));
            }
        }
        notes.forEach(inner -> refuseSecrets(inner, field));
    }
}
