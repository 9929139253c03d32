package dev.nextbest.common.privacy;

import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One kind of record about customers. */
public interface CustomerData {
    /** Its key in an export. */
    String name();

    /** Always in the same order. */
    Flux<?> read(Customer customer, long offset, int limit);

    /** Runs in the transaction of the service's whole erasure, and returns how many records went. */
    Mono<Long> erase(Customer customer);
}
