package dev.nextbest.decisioning.state.model;

import dev.nextbest.common.TempFiles;
import dev.nextbest.common.error.ApiException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.springframework.util.FileSystemUtils;

/**
 * Loads and runs an inspected model in a process of its own. Inspection bounds a run, but not what the runtime does
 * while it loads a model, and native code can be neither interrupted nor survived.
 */
public final class OnnxTrial {
    static final int SECONDS = 20;

    private OnnxTrial() {}

    /** Blocks. Throws a 400 unless the process ends well and in time. */
    public static void run(byte[] inspectedModel) throws IOException, InterruptedException {
        run(inspectedModel, Duration.ofSeconds(SECONDS));
    }

    static void run(byte[] inspectedModel, Duration limit) throws IOException, InterruptedException {
        Path folder = TempFiles.folder();
        try {
            Path reason = folder.resolve("reason");
            int status = await(start(folder, Files.write(folder.resolve("model"), inspectedModel), reason), limit);
            if (status != 0) {
                throw ApiException.badRequest("file: "
                        + (Files.exists(reason)
                                ? Files.readString(reason)
                                : "a trial run of the model ended with the status %d.".formatted(status)));
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    private static int await(Process process, Duration limit) throws InterruptedException {
        try {
            if (!process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
                throw ApiException.badRequest(
                        "file: the model did not load and run within the limit of %d s.".formatted(limit.toSeconds()));
            }
            return process.exitValue();
        } finally {
            process.destroyForcibly().onExit().join();
        }
    }

    private static Process start(Path folder, Path model, Path reason) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx96m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "-XX:-CreateCoredumpOnCrash",
                "-XX:ErrorFile=" + folder.resolve("crash"),
                "--enable-native-access=ALL-UNNAMED",
                "-Djava.io.tmpdir=" + folder,
                "-cp",
                System.getProperty("java.class.path")));
        command.addAll(mainClass());
        command.addAll(List.of(model.toString(), reason.toString()));
        ProcessBuilder builder = new ProcessBuilder(command)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        // It needs none of the service's secrets, nor the options of its JVM.
        builder.environment().keySet().retainAll(Set.of("LD_LIBRARY_PATH", "LANG", "LC_ALL", "LC_CTYPE"));
        return builder.start();
    }

    /** In a Spring Boot jar that has not been unpacked, only Spring's launcher finds the classes. */
    private static List<String> mainClass() {
        String name = OnnxTrialProcess.class.getName();
        return ClassLoader.getSystemResource(name.replace('.', '/') + ".class") == null
                ? List.of("-Dloader.main=" + name, "org.springframework.boot.loader.launch.PropertiesLauncher")
                : List.of(name);
    }
}
