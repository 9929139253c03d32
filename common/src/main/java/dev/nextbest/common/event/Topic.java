package dev.nextbest.common.event;

import dev.nextbest.common.text.Text;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The Kafka topics between the services. */
public enum Topic {
    /** The latest state of each catalog entity, keyed by tenant and entity. */
    CATALOG,
    /** Keyed by tenant and customer. */
    DECISIONS,
    /** Keyed by tenant and customer. */
    OUTCOMES,
    /** Public: users' programs write respond bodies here. */
    OUTCOMES_IN,
    /** Public: the records of {@link #OUTCOMES_IN} that were refused, with the reason in a header. */
    OUTCOMES_DEAD,
    /** What customers did. Keyed by tenant and customer. */
    EVENTS,
    /** Public: users' programs write events here. */
    EVENTS_IN,
    /** Public: the records of {@link #EVENTS_IN} that were refused, with the reason in a header. */
    EVENTS_DEAD,
    /** Visitors who became customers. Keyed by tenant and customer. */
    MERGES,
    /** Events that have reached a goal. Keyed by tenant and customer. */
    GOALS,
    /** Keyed by tenant, so that one consumer at a time extends a tenant's chain. */
    AUDIT,
    /** Public: each signed checkpoint of an audit chain, keyed by tenant. A tenant's newest is kept for good. */
    AUDIT_CHECKPOINTS,
    /** Records that a consumer could not use, with the reason in a header. */
    DEAD;

    /** How long a consumer may be down without missing events. */
    public static final Duration RETENTION = Duration.ofDays(14);

    /** Those that the services' outboxes feed. All of their content can be had again from the database, or is done with. */
    public static final List<Topic> OF_EVENTS =
            List.of(CATALOG, DECISIONS, OUTCOMES, AUDIT, AUDIT_CHECKPOINTS, EVENTS, MERGES, GOALS);

    /** Those among them that the first release does not have. After an upgrade they may be yet to be created. */
    static final List<Topic> LATER = List.of(EVENTS, MERGES, GOALS);

    /** The consumers that must have handled a record before its sender forgets it. */
    public List<String> readers() {
        return switch (this) {
            case CATALOG -> List.of("interaction-catalog", "interaction-calendar");
            case DECISIONS -> List.of("interaction-decisions");
            case OUTCOMES -> List.of("decisioning-outcomes", "interaction-rollup");
            case OUTCOMES_IN -> List.of("interaction-intake");
            case AUDIT -> List.of("audit-chain");
            case EVENTS -> List.of("decisioning-events");
            case EVENTS_IN -> List.of("interaction-event-intake");
            case MERGES -> List.of("interaction-merges");
            case GOALS -> List.of("decisioning-goals");
            case OUTCOMES_DEAD, EVENTS_DEAD, AUDIT_CHECKPOINTS, DEAD -> List.of();
        };
    }

    public static String groupOf(String reader) {
        return "nextbest." + reader;
    }

    public String kafkaName() {
        return "nextbest." + Text.lower(this).replace('_', '.');
    }

    /** It matches the topic, and those of single tenants that are named after it. */
    public Pattern withTenantTopics() {
        return Pattern.compile(Pattern.quote(kafkaName()) + "(\\..+)?");
    }

    public Pattern pattern() {
        return Pattern.compile(Pattern.quote(kafkaName()));
    }

    Map<String, String> configuration(int maxMessageBytes) {
        return Map.of(
                "cleanup.policy",
                (this == CATALOG || this == AUDIT_CHECKPOINTS) ? "compact" : "delete",
                "min.compaction.lag.ms",
                String.valueOf(this == AUDIT_CHECKPOINTS ? Duration.ofDays(1).toMillis() : 0),
                "segment.ms",
                String.valueOf(Duration.ofDays(1).toMillis()),
                "retention.ms",
                String.valueOf(RETENTION.toMillis()),
                "max.message.bytes",
                String.valueOf(maxMessageBytes));
    }
}
