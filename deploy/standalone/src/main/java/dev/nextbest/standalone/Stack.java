package dev.nextbest.standalone;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.SettingException;
import dev.nextbest.common.error.Failures;
import dev.nextbest.common.storage.DatabaseUrl;
import dev.nextbest.standalone.demo.DemoBank;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.bridge.SLF4JBridgeHandler;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.NestedExceptionUtils;

/** The whole platform in one process: PostgreSQL, Kafka and the five services. */
public final class Stack implements AutoCloseable {
    /** @param environment may name an external database or broker, and replace the generated secrets */
    public record Options(Path folder, int port, int kafkaPort, boolean demo, Map<String, String> environment) {
        Optional<String> setting(String name) {
            return Optional.ofNullable(environment.get("NEXTBEST_" + name)).filter(value -> !value.isBlank());
        }
    }

    private final Options options;
    private final Consumer<String> progress;
    private final Resources resources = new Resources();
    private @Nullable ServiceContexts services;

    public Stack(Options options, Consumer<String> progress) {
        this.options = options;
        this.progress = progress;
    }

    /** Returns once the platform is ready and the credentials are saved. Close the stack even if this fails. */
    public Credentials start() throws IOException {
        DataFolder folder = resources.add(DataFolder.claim(options.folder()));
        checkPorts();
        logTo(folder.privateFolder("logs"));
        progress.accept("Starting in " + options.folder());
        try {
            return start(folder);
        } catch (CompletionException failure) {
            throw explain(failure, folder);
        }
    }

    /** A running service's Spring context. */
    public ConfigurableApplicationContext context(String service) {
        return requireNonNull(services).context(service);
    }

    public String url(String service) {
        return requireNonNull(services).url(service);
    }

    @Override
    public void close() {
        resources.close();
    }

    private Credentials start(DataFolder folder) throws IOException {
        String operatorKey =
                options.setting("OPERATOR_KEY").orElse(folder.installation().operatorKey());
        String kafka = options.setting("KAFKA_BOOTSTRAP").orElse(Ports.LOOPBACK + ":" + options.kafkaPort());
        CompletableFuture<?> broker = startKafka(folder);
        String databaseUrl = startDatabase(folder);
        ServiceContexts contexts = resources.add(new ServiceContexts(options.port()));
        services = contexts;
        startServices(contexts, settings(folder, operatorKey, databaseUrl, kafka));
        broker.join();

        String url = contexts.url(ServiceContexts.GATEWAY);
        Installation installation = folder.save(FirstTenant.ensure(folder.installation(), url, operatorKey));
        Credentials credentials = new Credentials(
                url,
                requireNonNull(installation.tenantId()),
                requireNonNull(installation.apiKey()),
                operatorKey,
                kafka,
                databaseUrl);
        if (options.demo() && !installation.demoLoaded()) {
            new DemoBank(new ApiClient(url, credentials.apiKey()), progress).load();
            folder.save(installation.withDemoLoaded());
        }
        folder.save(credentials);
        contexts.open();
        return credentials;
    }

    private void checkPorts() {
        Ports.requireFree(options.port(), "--port");
        if (options.setting("KAFKA_BOOTSTRAP").isEmpty()) {
            if (options.kafkaPort() == options.port()) {
                throw new CommandFailure("--port and --kafka-port must differ.");
            }
            Ports.requireFree(options.kafkaPort(), "--kafka-port");
        }
    }

    private CompletableFuture<?> startKafka(DataFolder folder) throws IOException {
        if (options.setting("KAFKA_BOOTSTRAP").isPresent()) {
            progress.accept("Using the Kafka of NEXTBEST_KAFKA_BOOTSTRAP");
            return CompletableFuture.completedFuture(null);
        }
        // Not a Mono: Ctrl-C can fail a class's initialisation, and Reactor would never report that error.
        CompletableFuture<EmbeddedKafka> broker = CompletableFuture.supplyAsync(
                () -> startBroker(folder), task -> new Thread(task, "start-kafka").start());
        // Registered now, so that it stops after the services however long its start takes.
        resources.add(() -> broker.join().close());
        return broker;
    }

    private EmbeddedKafka startBroker(DataFolder folder) {
        try {
            EmbeddedKafka broker = EmbeddedKafka.start(folder, options.kafkaPort());
            progress.accept("Kafka is up");
            return broker;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String startDatabase(DataFolder folder) throws IOException {
        Optional<String> external = options.setting("DATABASE_URL");
        if (external.isPresent()) {
            progress.accept("Using the PostgreSQL at " + DatabaseUrl.parse(external.get()));
            return external.get();
        }
        Installation installation = folder.installation();
        int port = resources
                .add(new EmbeddedPostgres(folder))
                .start(installation.databasePassword(), installation.databasePort());
        folder.save(installation.withDatabasePort(port));
        progress.accept("PostgreSQL is up");
        return EmbeddedPostgres.url(installation.databasePassword(), port);
    }

    private void startServices(ServiceContexts contexts, Map<String, String> settings) {
        CompletableFuture.allOf(ServiceContexts.APPLICATIONS.keySet().stream()
                        .map(name -> contexts.start(name, settings)
                                .thenRun(() -> progress.accept("The " + name + " service is up")))
                        .toArray(CompletableFuture[]::new))
                .join();
    }

    private Map<String, String> settings(DataFolder folder, String operatorKey, String databaseUrl, String kafka)
            throws IOException {
        Installation installation = folder.installation();
        Optional<String> ownKeys = options.setting("AUDIT_KEYS");
        return Map.of(
                "nextbest.audit-keys",
                ownKeys.isPresent() ? ownKeys.get() : AuditKeys.ensureIn(folder).toString(),
                "nextbest.identity-secret",
                options.setting("IDENTITY_SECRET").orElse(installation.identitySecret()),
                "nextbest.encryption-key",
                options.setting("ENCRYPTION_KEY").orElse(installation.encryptionKey()),
                "nextbest.ai-allowed-hosts",
                options.setting("AI_ALLOWED_HOSTS").orElse("loopback"),
                "nextbest.connector-allowed-hosts",
                options.setting("CONNECTOR_ALLOWED_HOSTS").orElse("loopback"),
                "nextbest.operator-key",
                operatorKey,
                "nextbest.database-url",
                databaseUrl,
                "nextbest.kafka-bootstrap",
                kafka,
                "nextbest.kafka-instance-id",
                options.setting("KAFKA_INSTANCE_ID").orElse(installation.id()));
    }

    /** One Logback for the process: five contexts would each reset it while the others log. */
    private static void logTo(Path folder) {
        System.setProperty("nextbest.logs", folder.toString());
        System.setProperty(LoggingSystem.SYSTEM_PROPERTY, LoggingSystem.NONE);
        SLF4JBridgeHandler.removeHandlersForRootLogger();
        SLF4JBridgeHandler.install();
        LoggerFactory.getLogger(Stack.class).info("Starting");
    }

    private static RuntimeException explain(CompletionException failure, DataFolder folder) {
        if (Failures.cause(failure, SettingException.class).isPresent()
                || Failures.cause(failure, CommandFailure.class).isPresent()) {
            return failure;
        }
        String reason = String.valueOf(
                        NestedExceptionUtils.getMostSpecificCause(failure).getMessage())
                .lines()
                .findFirst()
                .orElse("");
        return new CommandFailure(
                "Could not start: %s. There is more in %s.".formatted(reason, folder.resolve("logs")), failure);
    }
}
