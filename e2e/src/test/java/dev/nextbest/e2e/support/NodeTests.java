package dev.nextbest.e2e.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.standalone.folder.Credentials;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs the tests in {@code src/test/js} against the shared stack. */
public final class NodeTests {
    private static final Path FOLDER = Platform.HOME.resolve("e2e/src/test/js");
    private static boolean installed;

    private NodeTests() {}

    public static List<String> filesIn(String folder) throws IOException {
        try (Stream<Path> files = Files.list(FOLDER.resolve(folder))) {
            return files.map(file -> FOLDER.relativize(file).toString())
                    .sorted()
                    .toList();
        }
    }

    /** @param path a folder or a file */
    public static void run(String path) {
        install();
        assertThat(succeed(
                        "node", "--test", "--test-concurrency=1", "--test-timeout=480000", "--test-reporter=tap", path))
                .containsPattern("# pass [1-9]");
    }

    private static synchronized void install() {
        if (!installed) {
            succeed("npm", "ci", "--no-audit", "--no-fund");
            succeed("npm", "run", "lint");
            installed = true;
        }
    }

    private static String succeed(String... command) {
        Credentials stack = Platform.credentials();
        try (ChildProcess child = ChildProcess.start(
                FOLDER, Map.of("NEXTBEST_URL", stack.url(), "NEXTBEST_OPERATOR_KEY", stack.operatorKey()), command)) {
            assertThat(child.awaitExit()).as(child.output()).isZero();
            return child.output();
        }
    }
}
