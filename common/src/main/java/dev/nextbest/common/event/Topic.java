package dev.nextbest.common.event;

import dev.nextbest.common.text.Text;
import java.time.Duration;
import java.util.Map;

/** The Kafka topics between the services. */
public enum Topic {
    /** The latest state of each catalog entity, keyed by tenant and entity. */
    CATALOG,
    /** Keyed by tenant and customer. */
    DECISIONS,
    /** Keyed by tenant and customer. */
    OUTCOMES,
    /** Keyed by tenant, so that one consumer at a time extends a tenant's chain. */
    AUDIT,
    /** Records that a consumer could not use, with the reason in a header. */
    DEAD;

    /** Holds the largest event: an audit entry with a whole entity before and after. */
    static final int MAX_MESSAGE_BYTES = 8 * 1024 * 1024;

    /** How long a consumer may be down without missing events. */
    static final Duration RETENTION = Duration.ofDays(14);

    public String kafkaName() {
        return "nextbest." + Text.lower(this);
    }

    Map<String, String> configuration() {
        return Map.of(
                "cleanup.policy", this == CATALOG ? "compact" : "delete",
                "retention.ms", String.valueOf(RETENTION.toMillis()),
                "max.message.bytes", String.valueOf(MAX_MESSAGE_BYTES));
    }
}
