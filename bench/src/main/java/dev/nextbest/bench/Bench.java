package dev.nextbest.bench;

import dev.nextbest.bench.learning.LearningBench;
import java.util.Arrays;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** {@code ./nextbest bench}. */
@Command(
        name = "nextbest bench",
        description = "Measure Nextbest on this machine.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        subcommands = LearningBench.class)
public final class Bench {
    private Bench() {}

    /** @param arguments the first is "bench" */
    public static void main(String[] arguments) {
        System.exit(new CommandLine(new Bench())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(Arrays.copyOfRange(arguments, 1, arguments.length)));
    }
}
