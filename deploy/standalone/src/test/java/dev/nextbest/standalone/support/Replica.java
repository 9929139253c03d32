package dev.nextbest.standalone.support;

import static org.awaitility.Awaitility.await;

import dev.nextbest.common.ServiceSettings;
import dev.nextbest.standalone.Ports;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** One more instance of a service, from its own jar, on the shared stack's database and broker. */
public record Replica(Child process, String url) implements AutoCloseable {
    /** Use {@link #awaitReady} afterwards, so that several can start at once. */
    public static Replica start(String service, Map<String, String> more) {
        int port = Ports.anyFree();
        Map<String, String> environment = new HashMap<>(Map.of(
                "NEXTBEST_PORT",
                String.valueOf(port),
                "NEXTBEST_IDENTITY_SECRET",
                Platform.bean("ai", ServiceSettings.class).identitySecret(),
                "NEXTBEST_ENCRYPTION_KEY",
                Platform.bean("ai", ServiceSettings.class).encryptionKey(),
                "NEXTBEST_OPERATOR_KEY",
                Platform.credentials().operatorKey(),
                "NEXTBEST_DATABASE_URL",
                Platform.credentials().databaseUrl(),
                "NEXTBEST_AUDIT_KEYS",
                Platform.auditKeys().toString(),
                "NEXTBEST_DATABASE_POOL_SIZE",
                "5",
                "NEXTBEST_KAFKA_BOOTSTRAP",
                Platform.credentials().kafka()));
        Stream.of("decisioning", "interaction", "ai", "audit")
                .forEach(other -> environment.put(urlSetting(other), Platform.url(other)));
        environment.putAll(more);
        String jar = (service.equals("gateway") ? service : service + "-service") + "/target/nextbest-" + service
                + "-app.jar";
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Child process = Child.start(
                Platform.HOME,
                environment,
                java,
                "-Xmx128m",
                "-XX:+ExitOnOutOfMemoryError",
                "-XX:TieredStopAtLevel=1",
                "-jar",
                jar);
        return new Replica(process, "http://127.0.0.1:" + port);
    }

    public static String urlSetting(String service) {
        return "NEXTBEST_" + service.toUpperCase(Locale.ROOT) + "_URL";
    }

    public Replica awaitReady() {
        process.awaitOutput("Started ");
        await().until(() ->
                new Api(url, null).get("^/actuator/health/readiness").status() == 200);
        return this;
    }

    @Override
    public void close() {
        process.close();
    }
}
