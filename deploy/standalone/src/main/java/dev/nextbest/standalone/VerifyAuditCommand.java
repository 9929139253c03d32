package dev.nextbest.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.audit.checkpoint.Checkpoint;
import dev.nextbest.audit.checkpoint.PublicKeys;
import dev.nextbest.audit.verify.ExportFile;
import dev.nextbest.audit.verify.Verification;
import dev.nextbest.common.text.Text;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PublicKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "verify-audit",
        description = "Check a JSON export of the audit log, without a server.",
        exitCodeListHeading = "Exit codes:%n",
        exitCodeList = {
            "0:whole and intact",
            "1:broken or unreadable",
            "2:wrong usage",
            "3:intact as far as it goes, but made with filters"
        })
final class VerifyAuditCommand implements Callable<Integer> {

    private static final int PARTIAL = 3;
    private static final int MAX_KEY_FILE_BYTES = 1024 * 1024;

    @Parameters(paramLabel = "FILE", description = "From GET /audit-export.")
    private Path file = Path.of("");

    @Option(
            names = "--public-key",
            required = true,
            paramLabel = "KEY",
            description =
                    "A PEM file, the saved reply of GET /audit-logs/public-keys, or the key itself. May be repeated.")
    private List<String> keyOptions = new ArrayList<>();

    @Option(
            names = "--checkpoint",
            paramLabel = "SAVED",
            description =
                    "A checkpoint that you kept: alone, in a list, in an earlier export or as a Kafka record. Without one, a log that was cut off at a checkpoint passes.")
    private @Nullable Path saved;

    @Override
    public Integer call() throws IOException {
        try {
            Verification result = ExportFile.verify(
                    readable(file), keys(), saved == null ? List.of() : List.of(savedCheckpoint(saved)));
            System.out.println(describe(result));
            if (!result.intact()) {
                return 1;
            }
            return result.complete() ? 0 : PARTIAL;
        } catch (ExportFile.Unusable unusable) {
            throw new CommandFailure(String.valueOf(unusable.getMessage()), unusable);
        }
    }

    private String describe(Verification result) {
        if (result.brokenReason() != null) {
            String until = Objects.equals(result.brokenAtSequence(), result.brokenUntilSequence())
                    ? ""
                    : " to " + result.brokenUntilSequence();
            return String.format(
                    Locale.ROOT,
                    "BROKEN at sequence %d%s%s: %s (%s).%n%,d entries before that passed.",
                    result.brokenAtSequence(),
                    until,
                    result.brokenAtId() == null ? "" : ", entry " + result.brokenAtId(),
                    result.brokenReason().meaning(),
                    Text.lower(result.brokenReason()),
                    result.verified());
        }
        if (!result.complete()) {
            return String.format(
                    Locale.ROOT,
                    "PARTIAL (complete: false): the export was made with filters, so it cannot show that nothing is missing.%n"
                            + "%,d entries match their hashes, and a signature covers %,d of them.",
                    result.verified(),
                    result.signed());
        }
        return String.format(
                Locale.ROOT,
                "Intact: %,d entries, all covered by signed checkpoints.%n%s",
                result.verified(),
                saved == null
                        ? "To rule out that newer entries were cut off, pass a checkpoint that you kept, with --checkpoint."
                        : "The export reaches the saved checkpoint.");
    }

    private PublicKeys keys() throws IOException {
        List<PublicKey> keys = new ArrayList<>();
        for (String option : keyOptions) {
            List<PublicKey> found = PublicKeys.parse(new File(option).isFile() ? start(Path.of(option)) : option);
            if (found.isEmpty()) {
                throw new CommandFailure(
                        "--public-key must be an Ed25519 public key, or a file that holds one. GET /audit-logs/public-keys lists them.");
            }
            keys.addAll(found);
        }
        return PublicKeys.of(keys);
    }

    private static String start(Path keyFile) throws IOException {
        try (InputStream in = Files.newInputStream(readable(keyFile))) {
            return new String(in.readNBytes(MAX_KEY_FILE_BYTES), UTF_8);
        }
    }

    private static Checkpoint savedCheckpoint(Path path) {
        return ExportFile.newestCheckpointIn(readable(path))
                .orElseThrow(() ->
                        new CommandFailure(path + " holds no checkpoint. GET /audit-logs/checkpoints lists them."));
    }

    private static Path readable(Path path) {
        if (!Files.isRegularFile(path) || !Files.isReadable(path)) {
            throw new CommandFailure(path + " is not a file that can be read.");
        }
        return path;
    }
}
