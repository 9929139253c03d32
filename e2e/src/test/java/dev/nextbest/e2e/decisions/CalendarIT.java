package dev.nextbest.e2e.decisions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.job.JobQueue;
import dev.nextbest.common.job.JobRequest;
import dev.nextbest.common.json.Json;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.SetsClock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** What follows the calendar follows the stack's clock, in every service. */
@SetsClock
class CalendarIT extends PlatformTest {
    private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");
    private static final String REQUEST = "{'customerId': 'c', 'channel': 'Web'}";

    private final LocalDate tomorrow = LocalDate.now(BERLIN).plusDays(1);
    private final Instant midnight = tomorrow.atStartOfDay(BERLIN).toInstant();

    @Test
    void aDailyCapOpensAgainAtTheTenantsMidnight() {
        tenant.put("/tenant-settings", "{'timezone': ?}", BERLIN.getId()).expect(200);
        tenant.creative(tenant.offer("Card"), tenant.channel("Web", "{'impressionMode': 'implicit'}"));
        tenant.policy("frequency_cap", "global", "{'maxPerDay': 1}");

        Platform.clock().set(midnight.minus(Duration.ofMinutes(10)));
        assertThat(tenant.offered(REQUEST)).containsExactly("Card");
        assertThat(tenant.offered(REQUEST)).isEmpty();

        Platform.clock().set(midnight);
        assertThat(tenant.offered(REQUEST)).containsExactly("Card");
        tenant.awaitCaughtUp();
        assertThat(tenant.all("/interaction-history?type=impression&from=" + tomorrow))
                .hasSize(1);
    }

    @Test
    void aJobStartsAtItsDueTimeAndHoldsUpNoOther() {
        Instant due = Instant.now().plus(Duration.ofHours(3));
        String later = submitReplay(JobRequest.of("replay", Json.object()).withDueTime(due));
        String atOnce = submitReplay(JobRequest.of("replay", Json.object()));

        await().untilAsserted(() -> tenant.get("/simulations/jobs/" + atOnce).has("{'status': 'completed'}"));
        assertThat(Platform.sql("select status from decisioning.job where id = ?::uuid", later))
                .containsExactly("PENDING");

        Platform.clock().set(due);
        await().untilAsserted(() -> tenant.get("/simulations/jobs/" + later).has("{'status': 'completed'}"));
    }

    private String submitReplay(JobRequest request) {
        return Platform.bean("decisioning", JobQueue.class)
                .submit(Caller.service("test", UUID.fromString(tenant.id())), request)
                .block()
                .id()
                .toString();
    }

    /** What rests on an offer's own fields is otherwise worked out once for all decisions. */
    @Test
    void aRelativeDateMovesOnAtTheTenantsMidnightAlsoOnAnOffersField() {
        tenant.put("/tenant-settings", "{'timezone': ?}", BERLIN.getId()).expect(200);
        tenant.offer("Birthday", "{'eligibility': {'field': 'born', 'operator': 'anniversary', 'value': 'today'}}");
        tenant.offer(
                "Sale",
                "{'metadata': {'from': ?}, 'eligibility': {'field': 'offer.from', 'operator': 'lte', 'value': 'today'}}",
                tomorrow.toString());
        String born = tomorrow.minusYears(28).toString();

        Platform.clock().set(midnight.minus(Duration.ofMinutes(10)));
        assertThat(tenant.offered("{'customerId': 'c', 'attributes': {'born': ?}}", born))
                .isEmpty();

        Platform.clock().set(midnight);
        assertThat(tenant.offered("{'customerId': 'c', 'attributes': {'born': ?}}", born))
                .containsExactlyInAnyOrder("Birthday", "Sale");
    }
}
