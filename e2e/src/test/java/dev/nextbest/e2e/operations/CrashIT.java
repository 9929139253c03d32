package dev.nextbest.e2e.operations;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nextbest.e2e.decisions.RunsIT;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.ChildProcess;
import dev.nextbest.e2e.support.Launcher;
import dev.nextbest.e2e.support.OwnStack;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.TestTenant;
import dev.nextbest.e2e.support.TwoOfferScenario;
import dev.nextbest.standalone.folder.Credentials;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** Runs the main job, kills the process without warning, starts it again and looks at what is left. Then its servers fail. */
@OwnStack
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class CrashIT {
    private static final int RUN_CUSTOMERS = Platform.FULL_SIZE ? 100_000 : 8000;

    private static final String BANK = "bank-marketing/bank.csv";
    private static final String THIRTY_WITHOUT_LOAN = """
            {'eligibility': {'combinator': 'AND', 'conditions': [
              {'field': 'age', 'operator': 'gte', 'value': 30}, {'field': 'loan', 'operator': 'eq', 'value': 'no'}]}}""";

    @TempDir
    static Path data;

    private static ChildProcess up;
    private static Credentials before;
    private static Credentials after;
    private static boolean databaseOutlivedTheKill;
    private static TestTenant synthetic;
    private static TestTenant bank;
    private static TestTenant mailer;
    private static String run;
    private static EventRecount purchases;

    @BeforeAll
    static void runCrashAndRestart() throws IOException {
        up = Launcher.OF_CHECKOUT.up(data);
        before = Credentials.read(data);
        if (Platform.hasPublicData(BANK)) {
            bank = campaign(Files.readAllBytes(Platform.publicData(BANK)));
        }
        String rows = IntStream.range(0, 200)
                .mapToObj(i -> (20 + i % 50) + "," + (i % 4 == 0 ? "yes" : "no"))
                .collect(Collectors.joining("\n"));
        synthetic = campaign(("age,loan\n" + rows).getBytes(UTF_8));

        purchases = new EventRecount(before, Platform.FULL_SIZE ? 200_000 : 4000);
        for (int partsLeft = Platform.FULL_SIZE ? 5 : 2; partsLeft > 2; partsLeft--) {
            purchases.sendPart(Credentials.read(data), partsLeft);
            up.kill();
            up = Launcher.OF_CHECKOUT.up(data);
        }
        before = Credentials.read(data);
        startRun(() -> purchases.sendPart(before, 2));
        up.kill();
        databaseOutlivedTheKill = ProcessHandle.of(postmaster()).isPresent();

        up = Launcher.OF_CHECKOUT.up(data);
        after = Credentials.read(data);
    }

    @AfterAll
    static void stop() {
        up.close();
    }

    /** Asks about every customer, and reports a click for each one who got the offer. */
    private static TestTenant campaign(byte[] file) {
        TestTenant tenant = TestTenant.createOn(before);
        new Api(before.url(), before.operatorKey())
                .put("/tenants/" + tenant.id() + "/rate-limits", "{'respond': 100000}")
                .expect(200);
        int customers =
                tenant.upload("key=@row", file).expect(200).at("/inserted").asInt();
        tenant.offer("Term deposit", THIRTY_WITHOUT_LOAN);
        PlatformTest.concurrently(48, customers, i -> {
            Reply reply = tenant.recommend("{'customerId': ?}", String.valueOf(i + 1));
            return reply.at("/count").asInt() == 0
                    ? ""
                    : tenant.create(
                            "/respond",
                            "{'customerId': ?, 'recommendationId': ?, 'rank': 1, 'outcome': 'click', 'idempotencyKey': ?}",
                            reply.at("/customerId"),
                            reply.at("/recommendationId"),
                            "k" + i);
        });
        return tenant;
    }

    /** Returns while it is under way. */
    private static void startRun(Runnable justBefore) {
        mailer = TestTenant.createOn(before);
        String schema = mailer.upload("key=@row", "age\n" + "30\n".repeat(RUN_CUSTOMERS))
                .text("/schemaId");
        String channel = mailer.channel("Mail", "{'impressionMode': 'implicit'}");
        mailer.creative(mailer.offer("Card"), channel);
        justBefore.run();
        run = mailer.create(
                "/runs",
                "{'segmentId': ?, 'channelIds': [?]}",
                mailer.create("/segments", "{'name': 'All', 'baseSchemaId': ?}", schema),
                channel);
        await().pollInterval(Duration.ofMillis(20))
                .until(() -> mailer.get("/runs/" + run).at("/processed").asInt() > RUN_CUSTOMERS / 4);
        mailer.get("/runs/" + run + "/results").refused(409);
    }

    @Test
    void aRunThatWasKilledMidwayContactsEveryoneOnce() {
        Api api = mailer.at(after.url());
        RunsIT.ended(api, run).has("{'status': 'completed', 'contacted': ?}", RUN_CUSTOMERS);
        assertThat(api.get("/runs/" + run + "/results")
                        .response()
                        .body()
                        .lines()
                        .skip(1)
                        .map(line -> line.substring(0, line.indexOf(','))))
                .hasSize(RUN_CUSTOMERS)
                .doesNotHaveDuplicates();
        api.awaitCaughtUp();
        assertThat(Platform.sql(
                        after,
                        "select count(*) || '/' || count(distinct customer_id) from interaction.interaction where tenant_id = ?::uuid and contact",
                        mailer.id()))
                .containsExactly(RUN_CUSTOMERS + "/" + RUN_CUSTOMERS);
    }

    @Test
    void eventsThatWereSentTwiceAroundAKillEqualARecount() {
        purchases.sendPart(after, 1);
        purchases.assertEqualToRecount(after);
    }

    private static void assertWhole(TestTenant tenant, int customers, int recommended) {
        Api api = tenant.at(after.url());
        api.awaitCaughtUp();
        api.get("/schemas/" + api.get("/schemas").text("/data/0/id") + "/data").has("{'total': ?}", customers);
        for (String type : List.of("recommendation", "click")) {
            assertThat(api.all("/interaction-history?limit=1000&type=" + type).stream()
                            .map(row -> row.path("customerId").asString()))
                    .hasSize(recommended)
                    .doesNotHaveDuplicates();
        }
        TwoOfferScenario.defaultModel(api)
                .hasAt("/evidence", "{'successes': ?, 'failures': 0, 'pending': 0}", recommended);
        assertThat(IntStream.rangeClosed(1, 4)
                        .boxed()
                        .flatMap(page -> api.get("/audit-logs?action=respond&limit=1000&page=" + page)
                                .at("/logs")
                                .valueStream())
                        .mapToInt(entry -> entry.at("/after/count").asInt(1))
                        .sum())
                .isEqualTo(recommended);
        api.get("/audit-logs/verify").has("{'intact': true, 'complete': true}");
    }

    @Test
    void startsAgainOverTheOldDatabaseProcessWithTheSameSecrets() {
        assertThat(databaseOutlivedTheKill).isTrue();
        assertThat(after)
                .usingRecursiveComparison()
                .ignoringFields("url", "kafka", "management")
                .isEqualTo(before);
    }

    @Test
    @Order(Order.DEFAULT + 2)
    void aKilledDatabaseIsStartedAgainAndHealthSaysSoMeanwhile() throws IOException {
        Path settings = data.resolve("postgres/postgresql.auto.conf");
        String sound = Files.readString(settings);
        Files.writeString(settings, "no_such_setting = 1\n");
        ProcessHandle.of(postmaster()).orElseThrow().destroyForcibly();
        try {
            awaitNews("PostgreSQL is still down. PostgreSQL did not start: configuration file");
            assertThat(up.output()).contains("PostgreSQL has stopped: its process has ended.");
            health(after.url()).expect(503).has("{'status': 'DOWN'}");
            health(after.management().get("decisioning")).expect(503).has("{'status': 'DOWN'}");
            new Api(after.url(), null).get("^/actuator/health/readiness").expect(503);
            assertThat(metrics()).containsPattern("nextbest_server_up\\{server=\"postgresql\".*} 0");
        } finally {
            Files.writeString(settings, sound);
        }
        assertRecovers("PostgreSQL");
    }

    /** A folder in the place of a file that the broker writes every five seconds fails it as a full disk does. */
    @Test
    @Order(Order.DEFAULT + 1)
    void aBrokerThatCannotWriteIsReplacedAndDoesNotEndTheProcess() throws IOException {
        Path checkpoint = data.resolve("kafka/replication-offset-checkpoint.tmp");
        await().until(checkpoint.toFile()::mkdir);
        try {
            awaitNews("Kafka has stopped: ");
            health(after.url()).expect(200).has("{'status': 'DEGRADED'}");
        } finally {
            Files.delete(checkpoint);
        }
        assertThat(up.output()).contains("Kafka has stopped: " + checkpoint);
        assertRecovers("Kafka");
    }

    /** An edit reaches the audit log only through both servers. */
    private static void assertRecovers(String server) {
        awaitNews(server + " is up again");
        Api api = mailer.at(after.url());
        api.get("^/actuator/health/readiness").expect(200);
        await().atMost(Duration.ofSeconds(8)).until(() -> health(after.url()).status() == 200);
        Reply offer = await().until(() -> api.post("/offers", "{'name': ?}", server), reply -> reply.status() != 503)
                .expect(201);
        await().until(() ->
                api.get("/audit-logs?entityId=" + offer.id()).at("/total").asInt(0) == 1);
        assertThat(metrics())
                .containsPattern("nextbest_server_failures_total\\{server=\"(?i:" + server + ")\".*} [1-9]");
    }

    private static void awaitNews(String line) {
        await().untilAsserted(() -> assertThat(up.output()).contains(line));
    }

    private static Reply health(String url) {
        return new Api(url, null).get("^/actuator/health");
    }

    private static String metrics() {
        return Platform.scrape(after.management().get("gateway"));
    }

    private static long postmaster() throws IOException {
        return Long.parseLong(
                Files.readAllLines(data.resolve("postgres/postmaster.pid")).get(0));
    }

    @Test
    void syntheticCustomersAndTheirOutcomesSurvive() {
        // Of every 100 rows, 80 are 30 or older, and 20 of those have a loan.
        assertWhole(synthetic, 200, 120);
    }

    @Test
    void theBankMarketingCampaignSurvives() {
        Platform.publicData(BANK);

        assertWhole(bank, 4521, 3416);
    }
}
