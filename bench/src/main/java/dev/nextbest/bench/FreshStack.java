package dev.nextbest.bench;

import dev.nextbest.standalone.ApiClient;
import dev.nextbest.standalone.CommandFailure;
import dev.nextbest.standalone.Credentials;
import dev.nextbest.standalone.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.springframework.util.FileSystemUtils;

/** The product as {@code ./nextbest up} starts it, in a process and a folder of its own that both go when it is closed. */
public final class FreshStack implements AutoCloseable {
    private static final Duration PAUSE = Duration.ofMillis(20);
    private static final Duration PATIENCE = Duration.ofMinutes(30);

    private final Path folder = Files.createTempDirectory("nextbest-bench");
    private final Process process;
    private final Thread stopOnSignal = new Thread(this::stop, "stop");
    private final Credentials credentials;

    public FreshStack() throws IOException {
        ProcessBuilder up = new ProcessBuilder(
                        Path.of(System.getProperty("nextbest.home"), "nextbest").toString(),
                        "up",
                        "--data",
                        folder.toString(),
                        "--port",
                        "" + Ports.anyFree(),
                        "--kafka-port",
                        "" + Ports.anyFree())
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        up.environment().keySet().removeIf(name -> name.startsWith("NEXTBEST_") && !name.equals("NEXTBEST_JAVA_OPTS"));
        up.environment().put("NEXTBEST_RATE_LIMITS", "off");
        process = up.start();
        Runtime.getRuntime().addShutdownHook(stopOnSignal);
        if (process.inputReader().lines().noneMatch(line -> line.startsWith("Press Ctrl-C"))) {
            throw new CommandFailure("The stack did not start.");
        }
        credentials = Credentials.read(folder);
    }

    public ApiClient newTenant() {
        return new ApiClient(
                credentials.url(),
                new ApiClient(credentials.url(), credentials.operatorKey())
                        .post("/tenants", Map.of("name", "Bench"))
                        .path("apiKey")
                        .asString());
    }

    public static void awaitCaughtUp(ApiClient api) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!api.get("/status").path("caughtUp").asBoolean()) {
            if (System.nanoTime() > deadline) {
                throw new CommandFailure("The consumers did not catch up.");
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
    }

    @Override
    public void close() {
        Runtime.getRuntime().removeShutdownHook(stopOnSignal);
        stop();
    }

    /** Through its handle, which leaves its output open for its last lines. */
    private void stop() {
        process.toHandle().destroy();
        process.onExit().join();
        FileSystemUtils.deleteRecursively(folder.toFile());
    }
}
