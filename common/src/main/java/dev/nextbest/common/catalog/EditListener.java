package dev.nextbest.common.catalog;

import dev.nextbest.common.identity.Caller;
import java.util.List;
import reactor.core.publisher.Mono;

/** Writes to the service's own tables in the transaction of each edit, by whichever route that came. Declare one as a bean. */
public interface EditListener {
    /** @param changed the entities as they are after the edit */
    Mono<Void> alongside(Caller caller, List<Entity<?>> changed);
}
