package dev.nextbest.standalone;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.slf4j.LoggerFactory;

/** What has been started, to be stopped in reverse order, even if the stop comes in the middle of the start. */
final class Resources implements Closeable {
    private final Deque<Closeable> open = new ArrayDeque<>();
    private boolean closed;

    synchronized <T extends Closeable> T add(T resource) throws IOException {
        if (closed) {
            resource.close();
            throw new CommandFailure("Stopped while starting.");
        }
        open.push(resource);
        return resource;
    }

    @Override
    public synchronized void close() {
        closed = true;
        while (!open.isEmpty()) {
            try {
                open.pop().close();
            } catch (IOException | RuntimeException failure) {
                LoggerFactory.getLogger(Resources.class).warn("Something did not stop cleanly", failure);
            }
        }
    }
}
