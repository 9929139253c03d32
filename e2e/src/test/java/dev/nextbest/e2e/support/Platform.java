package dev.nextbest.e2e.support;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nextbest.common.storage.DatabaseUrl;
import dev.nextbest.standalone.command.CompilerDirectives;
import dev.nextbest.standalone.folder.Credentials;
import dev.nextbest.standalone.stack.Stack;
import dev.nextbest.standalone.support.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.springframework.util.FileSystemUtils;

/** The one stack that all tests share: real PostgreSQL, real Kafka, and the five services under BlockHound. */
public final class Platform {
    public static final Path HOME =
            Path.of(System.getProperty("nextbest.home", "..")).toAbsolutePath().normalize();

    /** Whether the tests of volume run at the sizes that the docs name, which takes some minutes more. */
    public static final boolean FULL_SIZE = Boolean.getBoolean("nextbest.full");

    private static final Path FOLDER = HOME.resolve("e2e/target/test-stack");
    private static final TestClock CLOCK = new TestClock();
    private static Stack stack;
    private static Credentials credentials;
    private static TlsListeners tlsListeners;
    private static TraceCollector traces;

    static {
        // Only a failing test waits this long, and a busy machine should not fail one.
        Awaitility.setDefaultTimeout(Duration.ofMinutes(3));
    }

    private Platform() {}

    public static synchronized Credentials credentials() {
        if (credentials == null) {
            start();
        }
        return credentials;
    }

    public static TlsListeners tlsListeners() {
        credentials();
        return tlsListeners;
    }

    /** It gets only the traces that a caller asks for. */
    public static TraceCollector traces() {
        credentials();
        return traces;
    }

    /** The five services' clock. Only a test that is marked {@link SetsClock} may set it. */
    public static TestClock clock() {
        return CLOCK;
    }

    /** What Prometheus would scrape. */
    public static String metrics(String service) {
        return scrape(credentials().management().get(service));
    }

    /** @param managementUrl any address on a management port */
    public static String scrape(String managementUrl) {
        return Api.exchange(HttpRequest.newBuilder(URI.create(managementUrl).resolve("/actuator/prometheus"))
                        .build())
                .body();
    }

    /** The sum of the series whose lines begin so. */
    public static double metric(String service, String start) {
        return metrics(service)
                .lines()
                .filter(line -> line.startsWith(start))
                .map(line -> Double.valueOf(line.substring(line.lastIndexOf(' ') + 1)))
                .reduce(Double::sum)
                .orElseThrow();
    }

    /** Unpacking PostgreSQL's programs takes a sixth of a first start, so a test's own stack copies those of this one. */
    public static void copyPostgresInto(Path data) {
        credentials();
        Path runtime = data.resolve("runtime");
        try (Stream<Path> files = Files.walk(FOLDER.resolve("runtime"))) {
            for (Path file : Files.exists(runtime) ? List.<Path>of() : files.toList()) {
                Files.createDirectories(data);
                Files.copy(
                        file,
                        runtime.resolve(FOLDER.resolve("runtime").relativize(file)),
                        LinkOption.NOFOLLOW_LINKS,
                        StandardCopyOption.COPY_ATTRIBUTES);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Path auditKeys() {
        return FOLDER.resolve("audit-keys");
    }

    public static Api operator() {
        return new Api(credentials().url(), credentials().operatorKey());
    }

    public static Api anonymous() {
        return new Api(credentials().url(), null);
    }

    public static String url(String service) {
        credentials();
        return stack.url(service);
    }

    public static <T> T bean(String service, Class<T> type) {
        credentials();
        // Actuator adds subclasses of some beans; the one that is wanted has exactly this class.
        return stack.context(service).getBeansOfType(type).values().stream()
                .filter(bean -> bean.getClass() == type)
                .findFirst()
                .orElseThrow();
    }

    /** As the database's superuser. */
    public static Connection connect() throws SQLException {
        return DatabaseUrl.parse(credentials().databaseUrl()).connect();
    }

    /** The first column of each row, if the statement returns any. */
    public static List<String> sql(String statement, Object... values) {
        return sql(credentials(), statement, values);
    }

    /** As the superuser, past the triggers that keep the audit tables append-only. */
    public static void tamper(String statement, Object... values) {
        sql("set session_replication_role = replica; " + statement, values);
    }

    public static List<String> sql(Credentials stack, String statement, Object... values) {
        try (Connection connection = DatabaseUrl.parse(stack.databaseUrl()).connect();
                PreparedStatement prepared = connection.prepareStatement(statement)) {
            for (int i = 0; i < values.length; i++) {
                prepared.setObject(i + 1, values[i]);
            }
            List<String> column = new ArrayList<>();
            if (prepared.execute()) {
                for (ResultSet rows = prepared.getResultSet(); rows.next(); ) {
                    column.add(rows.getString(1));
                }
            }
            return column;
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** A public data set's file. The test is skipped where the data is absent. */
    public static Path publicData(String name) {
        assumeTrue(hasPublicData(name), name + " is not in the folder that NEXTBEST_TEST_DATA names");
        return publicDataFolder().resolve(name);
    }

    public static boolean hasPublicData(String name) {
        return Files.exists(publicDataFolder().resolve(name));
    }

    private static Path publicDataFolder() {
        return HOME.resolve(System.getenv().getOrDefault("NEXTBEST_TEST_DATA", "../shared/data"));
    }

    private static void start() {
        if (stack != null) {
            throw new IllegalStateException("The stack failed to start in an earlier test");
        }
        try {
            CompilerDirectives.leaveUnoptimised();
            BlockingCalls.watch();
            FileSystemUtils.deleteRecursively(FOLDER);
            int kafkaPort = Ports.anyFree();
            tlsListeners = TlsListeners.prepare(FOLDER, kafkaPort);
            traces = new TraceCollector();
            System.setProperty("nextbest.otlp-endpoint", traces.url());
            System.setProperty("nextbest.trace-ratio", "0");
            stack = new Stack(
                    new Stack.Options(FOLDER, Ports.anyFree(), kafkaPort, false, Map.of(), CLOCK), step -> {});
            Runtime.getRuntime().addShutdownHook(new Thread(stack::close));
            credentials = stack.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
