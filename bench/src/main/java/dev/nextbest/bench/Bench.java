package dev.nextbest.bench;

import dev.nextbest.bench.audit.AuditBench;
import dev.nextbest.bench.faults.FaultsBench;
import dev.nextbest.bench.learning.LearningBench;
import dev.nextbest.bench.speed.EventsBench;
import dev.nextbest.bench.speed.SpeedBench;
import dev.nextbest.bench.streams.StreamsBench;
import java.util.Arrays;
import picocli.CommandLine;

/** {@code ./nextbest bench}. */
public final class Bench {
    private Bench() {}

    /** @param arguments the first is "bench" */
    public static void main(String[] arguments) {
        CommandLine commands = new CommandLine(new SpeedBench())
                .addSubcommand(new LearningBench())
                .addSubcommand(new EventsBench())
                .addSubcommand(new AuditBench())
                .addSubcommand(new StreamsBench())
                .addSubcommand(new FaultsBench())
                .setCaseInsensitiveEnumValuesAllowed(true);
        System.exit(commands.execute(Arrays.copyOfRange(arguments, 1, arguments.length)));
    }
}
