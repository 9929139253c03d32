package dev.nextbest.standalone;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --data} option, which all commands share. */
final class DataOption {
    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "The data folder. Default: .nextbest in the project's folder.")
    private @Nullable Path given;

    boolean given() {
        return given != null;
    }

    Path folder() {
        return requireNonNullElse(given, Path.of(System.getProperty("nextbest.home", "."), ".nextbest"))
                .toAbsolutePath()
                .normalize();
    }
}
