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
}
