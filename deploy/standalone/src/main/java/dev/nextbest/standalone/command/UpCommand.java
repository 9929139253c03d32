package dev.nextbest.standalone.command;

import dev.nextbest.standalone.demo.DemoCustomers;
import dev.nextbest.standalone.demo.DemoSite;
import dev.nextbest.standalone.demo.DemoTraffic;
import dev.nextbest.standalone.folder.Credentials;
import dev.nextbest.standalone.stack.Stack;
import dev.nextbest.standalone.support.ApiClient;
import dev.nextbest.standalone.support.CommandFailure;
import java.io.IOException;
import java.time.Clock;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "up", description = "Run the whole platform in the foreground, on loopback.")
public final class UpCommand implements Callable<Integer> {
    /** A second Ctrl-C does nothing in a JVM, so the first must always end it. */
    private static final int STOP_SECONDS = 40
            + 2
                    * Stack.setting(System.getenv(), "DRAIN_SECONDS")
                            .filter(seconds -> seconds.matches("\\d{1,6}"))
                            .map(Integer::parseInt)
                            .orElse(10);

    @Mixin
    private DataOption data = new DataOption();

    @Option(names = "--demo", description = "Load a synthetic retail bank, once, and serve its website.")
    private boolean demo;

    @Option(
            names = "--traffic",
            description = "Load the demo, send it synthetic visitors for an hour, and show the lift over a holdout.")
    private boolean traffic;

    @Option(names = "--port", description = "The gateway's port. Default: 8080.")
    private int port = 8080;

    @Option(names = "--kafka-port", description = "The built-in broker's port. Default: 9092.")
    private int kafkaPort = 9092;

    private final long startedAt = System.nanoTime();

    @Override
    public Integer call() throws IOException, InterruptedException {
        CompilerDirectives.leaveUnoptimised();
        Stack stack = new Stack(
                new Stack.Options(data.folder(), port, kafkaPort, demo || traffic, System.getenv(), Clock.systemUTC()),
                this::showProgress);
        Thread stopOnSignal = new Thread(() -> stop(stack), "stop");
        Runtime.getRuntime().addShutdownHook(stopOnSignal);
        try {
            Credentials credentials = stack.start();
            welcome(credentials, demo || traffic ? demoSite(credentials) : "");
            if (traffic) {
                new DemoTraffic(new ApiClient(credentials.url(), credentials.apiKey()), this::showProgress).start();
            }
        } catch (IOException | RuntimeException failure) {
            if (stopOnSignal.getState() == Thread.State.NEW) {
                Runtime.getRuntime().removeShutdownHook(stopOnSignal);
                stack.close();
                throw failure;
            }
            // Ctrl-C came during the start and caused this failure; the hook is cleaning up.
        }
        new CountDownLatch(1).await();
        return 0;
    }

    private void showProgress(String step) {
        System.out.printf(Locale.ROOT, "%5.1f s  %s%n", (System.nanoTime() - startedAt) / 1e9, step);
    }

    /** The line that names it. What its user has made of the demo's catalog must not keep the platform from starting. */
    private static String demoSite(Credentials credentials) throws IOException {
        try {
            return "  Demo bank      %s (a page that uses the browser SDK)%n"
                    .formatted(
                            DemoSite.start(new ApiClient(credentials.url(), credentials.apiKey()), credentials.url()));
        } catch (CommandFailure refusal) {
            return "  Demo bank      is not served: %s%n".formatted(refusal.getMessage());
        }
    }

    private void welcome(Credentials credentials, String demoSite) {
        showProgress("Ready");
        System.out.printf(
                """

                Nextbest is running at %1$s
                  Sign in        %5$s
                                 (it works once; ./nextbest sign-in prints another)
                %6$s  API reference  %1$s/api/docs
                  API key        the apiKey in %2$s, sent as X-API-Key
                  Log            %3$s

                Ask for offers:
                  curl %1$s/api/v1/recommend -H "X-API-Key: $(grep -o 'nbk_[0-9a-f]*' '%2$s')" -H 'Content-Type: application/json' -d '{"customerId": "%4$s", "limit": 3}'

                Press Ctrl-C to stop. The data is kept.
                """,
                credentials.url(),
                Credentials.fileIn(data.folder()),
                data.folder().resolve("logs").resolve("nextbest.log"),
                (demo || traffic) ? DemoCustomers.id(1) : "1",
                SignInCommand.link(credentials),
                demoSite);
    }

    private static void stop(Stack stack) {
        System.out.println("\nStopping ...");
        boolean clean = CompletableFuture.supplyAsync(
                        () -> {
                            stack.close();
                            return true;
                        },
                        task -> new Thread(task, "close").start())
                .completeOnTimeout(false, STOP_SECONDS, TimeUnit.SECONDS)
                .join();
        System.out.println(clean ? "Stopped." : "Gave up waiting. The next start recovers as after a crash.");
    }
}
