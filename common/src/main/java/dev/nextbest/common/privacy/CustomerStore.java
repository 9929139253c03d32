package dev.nextbest.common.privacy;

import java.util.List;
import reactor.core.publisher.Mono;

/** All that a service holds about customers. Declare one as a bean, and import {@link CustomerDataController}. */
public interface CustomerStore {
    /** In the order in which they are erased. */
    List<CustomerData> kinds();

    /** Keeps the customer's other writers out until the erasure has committed. */
    default Mono<?> lock(Customer customer) {
        return Mono.empty();
    }

    /** All the ids under which something of this customer may be stored. */
    default Mono<List<String>> spellingsOf(Customer customer) {
        return Mono.just(List.of(customer.id()));
    }

    /** Runs in the erasure's transaction, before anything is erased. */
    default Mono<Void> prepareErasure(Customer customer, boolean keepOptOuts) {
        return Mono.empty();
    }

    /** Runs in the erasure's transaction, after all kinds are erased. */
    default Mono<Void> finishErasure(Customer customer) {
        return Mono.empty();
    }
}
