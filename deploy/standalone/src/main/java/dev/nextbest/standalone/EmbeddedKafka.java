package dev.nextbest.standalone;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.springframework.core.io.support.PropertiesLoaderUtils;
import org.springframework.util.FileSystemUtils;

/** A real Kafka broker, with its controller, in this JVM. */
public final class EmbeddedKafka implements Closeable {
    private static final int NODE_ID = 1;

    private final KafkaRaftServer server;

    private EmbeddedKafka(KafkaRaftServer server) {
        this.server = server;
    }

    /** The folder's {@code kafka.properties}, if it has one, overrides the built-in settings. */
    public static EmbeddedKafka start(DataFolder folder, int port) throws IOException {
        Path logs = folder.resolve("kafka");
        if (!Files.exists(logs.resolve("meta.properties"))) {
            format(folder, logs);
        }
        Properties settings = settings(logs, port, Ports.anyFree());
        if (Files.exists(folder.resolve("kafka.properties"))) {
            try (Reader own = Files.newBufferedReader(folder.resolve("kafka.properties"))) {
                settings.load(own);
            }
        }
        KafkaRaftServer server = new KafkaRaftServer(new KafkaConfig(settings, false), Time.SYSTEM);
        server.startup();
        return new EmbeddedKafka(server);
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }

    private static void format(DataFolder folder, Path logs) throws IOException {
        FileSystemUtils.deleteRecursively(folder.resolve("kafka-draft"));
        String draft = folder.privateFolder("kafka-draft").toString();
        try {
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream()))
                    .setNodeId(NODE_ID)
                    .setClusterId(Uuid.randomUuid().toString())
                    .setControllerListenerName("CONTROLLER")
                    .setMetadataLogDirectory(draft)
                    .addDirectory(draft)
                    .run();
        } catch (Exception e) {
            throw new CommandFailure("Kafka's folder could not be prepared: " + e.getMessage(), e);
        }
        Files.move(Path.of(draft), logs, StandardCopyOption.ATOMIC_MOVE);
    }

    private static Properties settings(Path logs, int port, int controllerPort) throws IOException {
        Properties settings = PropertiesLoaderUtils.loadAllProperties("embedded-kafka.properties");
        settings.setProperty("node.id", String.valueOf(NODE_ID));
        settings.setProperty("log.dirs", logs.toString());
        settings.setProperty(
                "listeners",
                "PLAINTEXT://%1$s:%2$s,CONTROLLER://%1$s:%3$s".formatted(Ports.LOOPBACK, port, controllerPort));
        settings.setProperty("controller.quorum.voters", "%s@%s:%s".formatted(NODE_ID, Ports.LOOPBACK, controllerPort));
        return settings;
    }
}
