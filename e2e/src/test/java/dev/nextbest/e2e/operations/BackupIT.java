package dev.nextbest.e2e.operations;

import static dev.nextbest.e2e.support.Api.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.DatabaseUrl;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.Broker;
import dev.nextbest.e2e.support.ChildProcess;
import dev.nextbest.e2e.support.Launcher;
import dev.nextbest.e2e.support.OwnStack;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.ReleaseFixture;
import dev.nextbest.e2e.support.Tour;
import dev.nextbest.standalone.backup.Backup;
import dev.nextbest.standalone.folder.Credentials;
import dev.nextbest.standalone.folder.DataFolder;
import dev.nextbest.standalone.server.EmbeddedKafka;
import dev.nextbest.standalone.support.Ports;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** Backups, made and restored by the release archive, outside the checkout. */
@OwnStack
class BackupIT {
    @TempDir
    Path folder;

    private Launcher launcher;
    private DataFolder brokerFolder;
    private EmbeddedKafka broker;

    @BeforeEach
    void unpackAndStartKafka() throws IOException {
        Platform.credentials();
        Tour.shell(
                folder,
                folder,
                folder,
                "mkdir ../release && tar xzf '%s'/nextbest-*.tar.gz --strip-components 1 -C ../release"
                        .formatted(Platform.HOME.resolve("deploy/standalone/target")));

        int port = Ports.anyFree();
        brokerFolder = DataFolder.claim(folder.resolve("broker"));
        broker = EmbeddedKafka.start(brokerFolder, port);
        launcher = new Launcher(
                folder.resolve("release/nextbest"),
                Map.of(
                        "NEXTBEST_KAFKA_BOOTSTRAP",
                        "127.0.0.1:" + port,
                        "NEXTBEST_ENCRYPTION_KEY",
                        ReleaseFixture.KEY,
                        "NEXTBEST_LOG_FORMAT",
                        "json"),
                folder);
    }

    @AfterEach
    void stopKafka() throws IOException {
        broker.close();
        brokerFolder.close();
    }

    /** One story, since each start takes long: an earlier release's data, a backup under way, and a Kafka that is ahead of it. */
    @Test
    void aFixtureOpensAndABackupRestoresAllThatWasAcknowledged() throws IOException, SQLException {
        ReleaseFixture fixture = ReleaseFixture.all().get(0);
        launcher.run(0, "Restored", "restore", fixture.backup().toString(), "--data", "first");
        JsonNode backedUp;
        String tenantKey;
        try (ChildProcess up = launcher.up(folder.resolve("first"))) {
            Credentials stack = Credentials.read(folder.resolve("first"));
            Api tenant = fixture.tenantOn(stack);
            tenantKey = tenant.key();
            tenant.assertChainAndSealsVerify();
            fixture.assertAnsweredBy(tenant);
            Tour.assertTaken(Tour.shell(folder, launcher.script(), folder.resolve("first"), Tour.script()));
            buyAsAVisitor(new Api(stack.url(), stack.apiKey()));
            backUpWhileEventsAreOnlyInKafka(stack, tenant);
            backedUp = withoutChainPositions(
                    ReleaseFixture.ask(tenant, fixture.replies().propertyNames()));
            goOnAfterTheBackup(stack);
            assertThat(up.output()).doesNotContain("Building");
        }
        assertThat(Files.readAllLines(folder.resolve("first/logs/nextbest.log")).stream()
                        .map(line -> Json.parse(line).path("message").asString()))
                .contains("Starting");

        assertRestoresIntoADatabaseOfOnesOwn(folder.resolve("backup.zip"));
        launcher.run(1, "is not empty", "restore", "backup.zip", "--data", "first");
        launcher.run(0, "reset-kafka", "restore", "backup.zip", "--data", "second");
        launcher.run(0, "Kafka is reset", "reset-kafka", "lost.jsonl");

        assertThat(folder.resolve("lost.jsonl")).content().contains("After the backup", "audit.checkpoint");
        try (ChildProcess up = launcher.up(folder.resolve("second"))) {
            Credentials stack = Credentials.read(folder.resolve("second"));
            Api tenant = new Api(stack.url(), tenantKey);
            Api toured = new Api(stack.url(), stack.apiKey());
            tenant.assertChainAndSealsVerify();
            toured.assertChainAndSealsVerify();
            ReleaseFixture.assertSame(
                    backedUp,
                    withoutChainPositions(
                            ReleaseFixture.ask(tenant, fixture.replies().propertyNames())));
            assertThat(toured.get("/offers").each("/data", "name")).containsExactly("Gold saver");
            toured.get("/interaction-history?type=dismiss").hasAt("/pagination", "{'total': 1}");
            toured.get("/customers/C1/profile").has("{'metrics': {'spend': 7}}");
            toured.post("/customers/C2/merge", "{'anonymousId': 'v'}").refused(409);
            toured.get("/events?customerId=C1").hasAt("/data/0", "{'anonymousId': 'v'}");
            tenant.create("/offers", "{'name': 'Goes on'}");
            tenant.assertChainAndSealsVerify();
            assertThat(up.output()).doesNotContain("Exception");
        }
    }

    private static void buyAsAVisitor(Api tenant) {
        tenant.create("/goals", "{'name': 'Bought', 'eventType': 'purchase'}");
        tenant.create(
                "/behavioral-metrics",
                "{'name': 'spend', 'eventType': 'purchase', 'aggregateFunction': 'sum', 'sourceField': 'amount', 'windowDays': 9}");
        tenant.post("/events", "{'eventType': 'purchase', 'anonymousId': 'v', 'properties': {'amount': 7}}")
                .expect(202);
        tenant.post("/customers/C1/merge", "{'anonymousId': 'v'}").expect(200);
    }

    /** An entry that was not chained yet at the backup may come before or after another service's, such as a seal. */
    private static JsonNode withoutChainPositions(JsonNode replies) {
        replies.findParents("integrityHash").stream()
                .filter(entry -> entry.at("/after/name").asString("").equals("Just before"))
                .forEach(entry -> entry.asObject().remove(List.of("sequence", "prevHash", "integrityHash")));
        return replies;
    }

    /** As a user without special rights. A backup of the result must have the same rows in every table. */
    private void assertRestoresIntoADatabaseOfOnesOwn(Path backup) throws IOException {
        Platform.sql("drop database if exists restored");
        Platform.sql("drop user if exists ordinary; create user ordinary password 'ordinary'");
        Platform.sql("create database restored owner ordinary");
        DatabaseUrl own = DatabaseUrl.parse(
                Platform.credentials().databaseUrl().replaceFirst("//.*@(.*)/.*", "//ordinary:ordinary@$1/restored"));
        Path again = folder.resolve("again.zip");
        try (Backup original = Backup.open(backup)) {
            original.restoreTo(own);
            assertThat(Backup.write(again, own, Map.of()).sequences())
                    .isEqualTo(original.manifest().sequences());
        }
        assertThat(tablesIn(again)).hasSizeGreaterThan(50).isEqualTo(tablesIn(backup));
    }

    private static Map<String, List<String>> tablesIn(Path backup) throws IOException {
        Map<String, List<String>> tables = new TreeMap<>();
        try (FileSystem zip = FileSystems.newFileSystem(backup);
                Stream<Path> files = Files.list(zip.getPath("tables"))) {
            for (Path table : files.toList()) {
                tables.put(
                        table.toString(),
                        Files.readAllLines(table).stream().sorted().toList());
            }
        }
        return tables;
    }

    /** The locks hold up every consumer, and let the backup read. */
    private void backUpWhileEventsAreOnlyInKafka(Credentials stack, Api tenant) throws SQLException {
        try (Connection blocker = DatabaseUrl.parse(stack.databaseUrl()).connect()) {
            blocker.setAutoCommit(false);
            blocker.createStatement()
                    .execute("lock audit.inbox, interaction.inbox, decisioning.inbox in exclusive mode");
            String creative = tenant.get("/creatives").text("/data/0/id");
            tenant.create("/offers", "{'name': 'Just before', 'status': 'active'}");
            tenant.post("/recommend", "{'customerId': 'new'}").expect(200);
            tenant.create(
                    "/respond",
                    "{'customerId': 'c', 'creativeId': ?, 'outcome': 'click', 'idempotencyKey': 'just before'}",
                    creative);
            await().until(
                            () -> Platform.sql(
                                    stack,
                                    "select id from decisioning.outbox union all select id from interaction.outbox"),
                            List::isEmpty);
            launcher.run(0, "Saved", "backup", "backup.zip", "--data", "first");
        }
        tenant.awaitCaughtUp();
    }

    private static void goOnAfterTheBackup(Credentials stack) {
        Api toured = new Api(stack.url(), stack.apiKey());
        toured.create("/offers", "{'name': 'After the backup'}");
        JsonNode outcome = json(
                "{'tenantId': ?, 'customerId': 'C1', 'creativeId': ?, 'outcome': 'dismiss', 'idempotencyKey': 'later'}",
                stack.tenantId(),
                toured.get("/creatives").text("/data/0/id"));
        new Broker(stack)
                .produce(
                        "nextbest.outcomes.in", "C1", List.of(outcome.toString().getBytes(UTF_8)));
        toured.awaitCaughtUp();
    }
}
