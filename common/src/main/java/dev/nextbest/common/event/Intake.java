package dev.nextbest.common.event;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import reactor.core.publisher.Mono;

/**
 * Reads public topics, on which users' programs write records that are no {@link Event}s. Declare one as a bean. It may
 * get a record more than once, and must make that harmless itself.
 */
public interface Intake {
    /** @param value empty for a record without one */
    record Received(
            String topic,
            int partition,
            long offset,
            Instant timestamp,
            String key,
            Map<String, String> headers,
            ByteBuffer value) {}

    /** @param index of the record in its batch */
    record Refused(int index, String reason) {}

    /** Stable across releases: it names the consumer group. */
    String name();

    /** The one that is always there. */
    Topic topic();

    /** All that it reads, including those that appear later. */
    Pattern topics();

    /** Where refused records go. */
    Topic deadLetters();

    /** Completes when the batch is stored. A failure has it delivered again. */
    Mono<List<Refused>> handle(List<Received> records);
}
