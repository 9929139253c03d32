package dev.nextbest.e2e.operations;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.storage.DatabaseUrl;
import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.ChildProcess;
import dev.nextbest.e2e.support.Launcher;
import dev.nextbest.e2e.support.OwnStack;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.Programs;
import dev.nextbest.e2e.support.Tour;
import dev.nextbest.standalone.folder.Credentials;
import dev.nextbest.standalone.support.Ports;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** {@code ./nextbest up --demo} as a newcomer meets it. */
@OwnStack
class LauncherIT {
    private static final Launcher LAUNCHER = Launcher.OF_CHECKOUT;

    @TempDir
    static Path folder;

    private static Path data;
    private static ChildProcess up;
    private static Credentials credentials;

    @BeforeAll
    static void start() throws IOException {
        data = folder.resolve("my data");
        up = LAUNCHER.startUp(data, "--demo").awaitOutput(Launcher.READY);
        credentials = Credentials.read(data);
    }

    @AfterAll
    static void stopsCleanly() {
        up.close();

        assertThat(up.output()).endsWith("Stopped.\n").doesNotContain("Exception", "WARNING", credentials.apiKey());
        assertThat(data.resolve("postgres/postmaster.pid")).doesNotExist();
        assertThat(data.resolve("logs/nextbest.log"))
                .content()
                .doesNotContain(
                        credentials.apiKey(),
                        credentials.operatorKey(),
                        DatabaseUrl.parse(credentials.databaseUrl()).password());
    }

    private static String shell(String script) throws IOException {
        return Tour.shell(folder, Platform.HOME.resolve("nextbest"), data, script);
    }

    @Test
    void theReadmesTourWorks() throws IOException {
        Tour.assertTaken(shell(Tour.script()));
    }

    @Test
    void thePrintedCurlLineWorks() throws IOException {
        Programs.require("curl");
        String line = up.output()
                .lines()
                .filter(printed -> printed.strip().startsWith("curl "))
                .findFirst()
                .orElseThrow();

        assertThat(shell(line)).contains("\"count\":3", "\"knownCustomer\":true");
    }

    @Test
    void thePrintedLinkAndThatOfTheCommandEachSignInOnce() throws IOException {
        Api browser = new Api(credentials.url(), null);
        String printed = up.output().replaceFirst("(?s).*/sign-in#(\\w+).*", "$1");
        browser.post("/auth/link", "{'token': ?}", printed)
                .hasAt("/user", "{'role': 'admin', 'tenantId': ?}", credentials.tenantId());
        browser.post("/auth/link", "{'token': ?}", printed).refused(401);
        browser.post(
                        "/auth/link",
                        "{'token': ?}",
                        shell("./nextbest sign-in").strip().replaceFirst(".*#", ""))
                .expect(200);
    }

    @Test
    void theDemoIsABankWithAMonthOfHistory() {
        Api api = new Api(credentials.url(), credentials.apiKey());
        api.get("^/actuator/health/readiness").expect(200);

        assertThat(api.all("/offers?"))
                .filteredOn(offer -> !offer.path("tags").isEmpty())
                .hasSize(20)
                .allMatch(offer -> offer.path("revenueValue").asInt() > 0)
                .extracting(offer -> offer.path("creativeSelection").asString() + " "
                        + offer.path("creatives").size())
                .containsOnly("weighted 3", "learned 6")
                .containsOnlyOnce("learned 6");
        JsonNode schema = api.all("/schemas?").stream()
                .filter(listed -> listed.path("name").asString().equals("demo_customers"))
                .findFirst()
                .orElseThrow();
        api.get("/schemas/" + schema.path("id").asString() + "/data").has("{'total': 5000}");
        assertThat(api.all("/interaction-history?type=click&limit=1000").stream()
                        .map(row -> row.path("timestamp").asString().substring(0, 10))
                        .distinct())
                .hasSizeBetween(30, 31);
    }

    @Test
    void theDemoBankHasAPageWhoseKeyGetsItsOffers() {
        String site = Pattern.compile("Demo bank +(http\\S+)")
                .matcher(up.output())
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
        Api server = new Api(site, null).undocumented();
        String page = server.get("^/").expect(200).response().body();
        assertThat(page).contains(credentials.url() + "/sdk/nextbest.js").doesNotContain(credentials.apiKey());
        server.post("^/sign-in", "{'customer': 2, 'anonymousId': 'v'}").expect(404);
        String token = new Api(site, null)
                .header("Origin", site)
                .undocumented()
                .post("^/sign-in", "{'customer': 2, 'anonymousId': 'v'}")
                .expect(200)
                .text("/token");
        new Api(
                        credentials.url(),
                        Pattern.compile("nbk_\\w+")
                                .matcher(page)
                                .results()
                                .findFirst()
                                .orElseThrow()
                                .group())
                .header("Origin", site)
                .header("X-Customer-Token", token)
                .undocumented()
                .post("/recommend", "{'channel': 'Online banking', 'placement': 'Home hero'}")
                .expect(200)
                .has("{'count': 1}");
    }

    @Test
    void theCompilerHasTakenItsDirectives() {
        String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
        try (ChildProcess directives =
                ChildProcess.start(folder, Map.of(), jcmd, "" + up.pid(), "Compiler.directives_print")) {
            directives.awaitOutput("org/flywaydb/");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"env", "import missing.csv"})
    void aCommandLeavesNothingInTheCurrentFolder(String command, @TempDir Path current) {
        String launcher = Platform.HOME.resolve("nextbest").toString();
        Map<String, String> environment =
                Map.of("NEXTBEST_DATA", data.toString(), "NEXTBEST_JAVA_OPTS", ChildProcess.QUICK_START);
        try (ChildProcess child = ChildProcess.start(current, environment, "sh", "-c", "\"$0\" " + command, launcher)) {
            child.awaitExit();
            assertThat(child.output())
                    .containsAnyOf(credentials.url(), "missing.csv")
                    .doesNotContain("logback");
        }
        assertThat(current).isEmptyDirectory();
    }

    @Test
    void secretsAreForTheOwnerOnly() throws IOException {
        for (String file : List.of("credentials.json", "installation.json")) {
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(data.resolve(file))))
                    .isEqualTo("rw-------");
        }
    }

    @Test
    void whatIsInUseGetsOneLine() {
        String port = String.valueOf(URI.create(credentials.url()).getPort());
        String other = folder.resolve("other").toString();

        assertOneLine(LAUNCHER.start("up", "--data", data.toString()), "is in use by another Nextbest");
        assertOneLine(LAUNCHER.start("up", "--data", other, "--port", port), "Port " + port + " is in use");
        assertOneLine(
                LAUNCHER.start("up", "--data", other, "--port", "" + Ports.anyFree(), "--kafka-port", port),
                "--kafka-port");
        assertOneLine(LAUNCHER.start("import", "README.md", "--data", other), "Start ./nextbest up first");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Starting in", "PostgreSQL is up"})
    void stopsCleanlyInTheMiddleOfStarting(String step) {
        Path other = folder.resolve("interrupted");
        ChildProcess starting = LAUNCHER.startUp(other);

        starting.awaitOutput(step).close();

        assertThat(starting.output()).contains("Stopped.").doesNotContain("Exception");
        assertThat(other.resolve("postgres/postmaster.pid")).doesNotExist();
    }

    @Test
    void anAmbiguousFileNamesTheFlagThatSettlesIt() throws IOException {
        String file = Files.writeString(folder.resolve("dates.csv"), "born\n03/04/2026\n")
                .toString();

        ChildProcess refused =
                LAUNCHER.start("import", file, "--data", data.toString(), "--name", "dates", "--key", "@row");
        assertThat(refused.awaitExit()).isEqualTo(1);
        assertThat(refused.output()).contains("--date-order=dmy");
        assertThat(LAUNCHER.start(
                                "import",
                                file,
                                "--data",
                                data.toString(),
                                "--name",
                                "dates",
                                "--key",
                                "@row",
                                "--date-order=dmy")
                        .awaitExit())
                .isZero();
    }

    private static void assertOneLine(ChildProcess command, String text) {
        try (command) {
            assertThat(command.awaitExit()).isEqualTo(1);
            assertThat(command.output()).hasLineCount(1).contains(text);
        }
    }
}
