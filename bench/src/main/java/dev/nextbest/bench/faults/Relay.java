package dev.nextbest.bench.faults;

import dev.nextbest.standalone.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;

/** Passes connections on to its backends in turn, as a cluster's Service does, and can hold up all their bytes. */
final class Relay implements AutoCloseable {
    private final ServerSocket server = new ServerSocket(Ports.anyFree(), 512, InetAddress.getLoopbackAddress());
    private final List<Integer> backends = new CopyOnWriteArrayList<>();
    private final AtomicInteger turn = new AtomicInteger();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private volatile CompletableFuture<Void> flowing = CompletableFuture.completedFuture(null);

    Relay() throws IOException {
        threads.execute(this::accept);
    }

    int port() {
        return server.getLocalPort();
    }

    String url() {
        return "http://" + Ports.LOOPBACK + ":" + port();
    }

    void add(int backend) {
        backends.add(backend);
    }

    /** Its open connections stay. */
    void remove(int backend) {
        backends.remove(Integer.valueOf(backend));
    }

    /** Connections stay open and new ones are accepted, but nothing passes in either direction. */
    void stall() {
        flowing = new CompletableFuture<>();
    }

    void resume() {
        flowing.complete(null);
    }

    @Override
    public void close() throws IOException {
        resume();
        server.close();
        threads.shutdownNow();
    }

    private void accept() {
        try {
            while (true) {
                Socket client = server.accept();
                threads.execute(() -> serve(client));
            }
        } catch (IOException | RejectedExecutionException closed) {
            // The relay's work is over.
        }
    }

    private void serve(Socket client) {
        try (client;
                Socket backend = new Socket(InetAddress.getLoopbackAddress(), nextBackend())) {
            client.setTcpNoDelay(true);
            backend.setTcpNoDelay(true);
            threads.execute(() -> pump(client, backend));
            pump(backend, client);
        } catch (IOException | RejectedExecutionException refused) {
            // The client sees its connection closed.
        }
    }

    private int nextBackend() throws IOException {
        List<Integer> now = List.copyOf(backends);
        if (now.isEmpty()) {
            throw new IOException("No backend is ready");
        }
        return now.get(Math.floorMod(turn.incrementAndGet(), now.size()));
    }

    private void pump(Socket from, Socket to) {
        byte[] bytes = new byte[16 * 1024];
        try (to) {
            for (int count = from.getInputStream().read(bytes);
                    count >= 0;
                    count = from.getInputStream().read(bytes)) {
                flowing.join();
                to.getOutputStream().write(bytes, 0, count);
            }
        } catch (IOException broken) {
            // Closing the other side tells it so.
        }
    }
}
