package dev.nextbest.e2e.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.standalone.support.Ports;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** A {@code nextbest} script, with the settings that its commands get and the folder in which they run. */
public record Launcher(Path script, Map<String, String> settings, Path directory) {
    public static final String READY = "Press Ctrl-C";
    public static final Launcher OF_CHECKOUT = new Launcher(Platform.HOME.resolve("nextbest"), Map.of());

    public Launcher(Path script, Map<String, String> settings) {
        this(script, settings, script.getParent());
    }

    public ChildProcess start(String... arguments) {
        Map<String, String> environment = new HashMap<>(settings);
        if (!Platform.FULL_SIZE) {
            environment.put("NEXTBEST_JAVA_OPTS", ChildProcess.QUICK_START);
        }
        return ChildProcess.start(
                directory,
                environment,
                Stream.concat(Stream.of(script.toString()), Stream.of(arguments))
                        .toArray(String[]::new));
    }

    /** Runs a command to its end. */
    public void run(int exitCode, String saying, String... arguments) {
        try (ChildProcess command = start(arguments)) {
            assertThat(command.awaitExit()).as(command.output()).isEqualTo(exitCode);
            assertThat(command.output()).contains(saying);
        }
    }

    /** Returns once it is ready. */
    public ChildProcess up(Path data) {
        Platform.copyPostgresInto(data);
        return startUp(data).awaitOutput(READY);
    }

    /** Returns at once. PostgreSQL's programs are unpacked as they are for a user. */
    public ChildProcess startUp(Path data, String... more) {
        Stream<String> arguments = Stream.of(
                "up", "--data", data.toString(), "--port", "" + Ports.anyFree(), "--kafka-port", "" + Ports.anyFree());
        return start(Stream.concat(arguments, Stream.of(more)).toArray(String[]::new));
    }
}
