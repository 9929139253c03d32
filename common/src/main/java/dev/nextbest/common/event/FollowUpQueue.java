package dev.nextbest.common.event;

import reactor.core.publisher.Mono;

/** A queue that event handlers fill, and that must drain too before the service has caught up. Declare one as a bean. */
public interface FollowUpQueue {
    String name();

    /** The topic whose events fill it. */
    Topic topic();

    /** Marks the present end of the queue. */
    Mono<Long> mark();

    /** How much is still to be done up to a mark. */
    Mono<Long> remaining(long mark);

    /** Work that makes new events is not reported among the consumers, because it has to be asked about after all of them. */
    default boolean feedsOutbox() {
        return false;
    }
}
