package dev.nextbest.common.event;

import java.util.List;
import reactor.core.publisher.Mono;

/**
 * Reacts to a topic. Declare one as a bean and it gets each event once, in order within its key.
 *
 * @param <T> the events' data
 */
public interface EventHandler<T> {
    /** Stable across releases: it names the consumer group and the handler's rows in the inbox. */
    String name();

    Topic topic();

    Class<T> dataType();

    /** Runs in the transaction that marks these events as handled. */
    Mono<Void> handle(List<Event<T>> events);
}
