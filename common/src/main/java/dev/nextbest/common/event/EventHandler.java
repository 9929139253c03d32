package dev.nextbest.common.event;

import java.util.List;
import reactor.core.publisher.Mono;

/**
 * Reacts to a topic. Declare one as a bean and it gets each event once, in order within its key.
 *
 * @param <T> the events' data
 */
public abstract class EventHandler<T> {
    private final String name;
    private final Topic topic;
    private final Class<T> dataType;

    /** @param name stable across releases: it names the consumer group and the handler's rows in the inbox */
    protected EventHandler(String name, Topic topic, Class<T> dataType) {
        if (!topic.readers().contains(name)) {
            throw new IllegalArgumentException(name + " is not among the readers of " + topic);
        }
        this.name = name;
        this.topic = topic;
        this.dataType = dataType;
    }

    /** Runs in the transaction that marks these events as handled. */
    public abstract Mono<Void> handle(List<Event<T>> events);

    final String name() {
        return name;
    }

    final Topic topic() {
        return topic;
    }

    final Class<T> dataType() {
        return dataType;
    }
}
