package dev.nextbest.e2e.outcomes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nextbest.e2e.support.Api;
import dev.nextbest.e2e.support.Broker;
import dev.nextbest.e2e.support.ChildProcess;
import dev.nextbest.e2e.support.Launcher;
import dev.nextbest.e2e.support.OwnStack;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.Recount;
import dev.nextbest.e2e.support.TestTenant;
import dev.nextbest.e2e.support.TwoOfferScenario;
import dev.nextbest.standalone.folder.Credentials;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A flood of outcomes, twice, late, out of order and partly broken, into a platform that is killed on the way. */
@OwnStack
class VolumeIT {
    private static final int RECORDS = Platform.FULL_SIZE ? 200_000 : 40_000;
    private static final int DUPLICATES = RECORDS / 10;
    private static final int MALFORMED = RECORDS / 100;
    private static final int OUTCOMES = RECORDS - DUPLICATES - MALFORMED;

    @TempDir
    Path data;

    private ChildProcess up;

    @AfterEach
    void stop() {
        up.close();
    }

    private static long stored(Api api) {
        return api.get("/interaction-history?limit=1").at("/pagination/total").asLong();
    }

    private static String malformed(int number, ObjectNode valid) {
        ObjectNode record = valid.deepCopy().put("idempotencyKey", "bad" + number);
        return switch (number % 5) {
            case 0 -> record.toString().substring(0, record.toString().length() - 1);
            case 1 -> record.put("outcome", "unheard of").toString();
            case 2 -> record.put("customerId", "a\0b").toString();
            case 3 -> record.put("timestamp", "2999-01-01").toString();
            default -> record.without("customerId").toString();
        };
    }

    @Test
    void everyBucketEqualsARecountAndEveryMalformedRecordIsADeadLetter() throws IOException {
        up = Launcher.OF_CHECKOUT.up(data);
        TestTenant tenant = TestTenant.createOn(Credentials.read(data));
        tenant.put("/tenant-settings", "{'timezone': 'Europe/Berlin'}").expect(200);
        Recount recount = new Recount(tenant);
        String definition = recount.define(Recount.DIMENSIONS);
        List<ObjectNode> outcomes = recount.more(OUTCOMES);
        List<ObjectNode> alsoByRest =
                outcomes.subList(0, 1000).stream().map(ObjectNode::deepCopy).toList();
        outcomes.forEach(outcome -> outcome.put("tenantId", tenant.id()));
        List<String> malformed = IntStream.range(0, MALFORMED)
                .mapToObj(i -> malformed(i, outcomes.get(i)))
                .toList();
        List<String> records = new ArrayList<>(malformed);
        Stream.concat(outcomes.stream(), outcomes.stream().limit(DUPLICATES))
                .forEach(outcome -> records.add(outcome.toString()));
        Collections.shuffle(records, new Random(2));

        new Broker(Credentials.read(data))
                .produce(
                        "nextbest.outcomes.in",
                        null,
                        records.stream().map(record -> record.getBytes(UTF_8)).toList());
        tenant.post("/respond/bulk", "{'outcomes': ?}", alsoByRest).has("{'succeeded': 1000}");
        Api api = killMidwayAndRestart(killMidwayAndRestart(tenant));

        await().atMost(Duration.ofMinutes(8))
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> api.get("/status").at("/caughtUp").asBoolean());
        assertThat(stored(api)).isEqualTo(OUTCOMES);
        recount.assertEveryBucket(api, definition, Recount.DIMENSIONS, ZoneId.of("Europe/Berlin"));
        assertThat(api.all("/dead-letters?limit=1000").stream()
                        .map(letter -> letter.path("payload").asString())
                        .sorted()
                        .toList())
                .isEqualTo(malformed.stream().sorted().toList());
        assertThat(new Broker(Credentials.read(data))
                        .read("nextbest.outcomes.dead", "").stream()
                                .map(record -> record.value())
                                .collect(Collectors.toSet()))
                .isEqualTo(Set.copyOf(malformed));
        api.get("/audit-logs/verify").has("{'intact': true}");
        assertEachResponseWasLearnedOnce(api);
    }

    private void assertEachResponseWasLearnedOnce(Api api) throws IOException {
        List<String> counts = Platform.sql(
                Credentials.read(data),
                "select count(*) from decisioning.response group by record::json -> 'progress' ->> 'verdict' = 'success' order by record::json -> 'progress' ->> 'verdict' = 'success'");
        JsonNode evidence = TwoOfferScenario.defaultModel(api).at("/evidence");
        assertThat(Stream.of(
                                evidence.path("failures").asLong()
                                        + evidence.path("pending").asLong(),
                                evidence.path("successes").asLong())
                        .map(String::valueOf))
                .isEqualTo(counts);
    }

    private Api killMidwayAndRestart(Api api) throws IOException {
        long before = stored(api);
        long atTheKill =
                await().atMost(Duration.ofMinutes(3)).until(() -> stored(api), count -> count > before + RECORDS / 20);
        up.kill();
        assertThat(atTheKill)
                .as("the kill came while records were still being read")
                .isLessThan(OUTCOMES);
        up = Launcher.OF_CHECKOUT.up(data);
        return api.at(Credentials.read(data).url());
    }
}
