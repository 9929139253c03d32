package dev.nextbest.bench.faults;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class FaultsIT {
    @Test
    void theShortFormLosesAndDoublesNothing() {
        assertThat(new CommandLine(new FaultsBench()).execute("--short"))
                .as("the checks are printed above")
                .isZero();
    }
}
