package dev.nextbest.common;

import java.util.function.IntConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.scheduler.Schedulers;

/**
 * Ends the process when the JVM itself fails on one of Reactor's threads, as when its code cache is full. Reactor passes such an error to
 * no subscriber, so a consumer would keep its transaction and its locks for good, while the service looked healthy.
 */
final class FatalErrors {
    private static final Logger LOG = LoggerFactory.getLogger(FatalErrors.class);

    /** As after running out of memory. */
    private static final int EXIT_CODE = 3;

    private FatalErrors() {}

    /** @param halt takes the exit code */
    static void endProcessWith(IntConsumer halt) {
        Schedulers.onHandleError(FatalErrors.class.getName(), (thread, failure) -> {
            // An overflow is over once the stack has unwound, and a request could cause one.
            if (failure instanceof VirtualMachineError && !(failure instanceof StackOverflowError)) {
                LOG.error("The JVM has failed, so the process ends", failure);
                halt.accept(EXIT_CODE);
            }
        });
    }
}
