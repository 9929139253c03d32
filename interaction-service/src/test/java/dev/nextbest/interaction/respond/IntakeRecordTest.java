package dev.nextbest.interaction.respond;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.interaction.intake.IntakeRecord;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IntakeRecordTest {
    private static final String SHARED_TOPIC = "nextbest.outcomes.in";
    private static final UUID TENANT = UUID.fromString("00000000-0000-7000-8000-000000000001");
    private static final UUID OTHER = UUID.fromString("00000000-0000-7000-8000-000000000002");
    private static final String CLICK = "'customerId': ' c ', 'creativeId': 'x', 'outcome': 'click'";

    /** With single quotes. TENANT and OTHER stand for two ids, and CLICK for the fields of an outcome. */
    private static IntakeRecord record(String topicEnding, String keyHeader, String json) {
        String body = withIds(json).replace("CLICK", CLICK).replace('\'', '"');
        return new IntakeRecord(SHARED_TOPIC + withIds(topicEnding), keyHeader, ByteBuffer.wrap(body.getBytes(UTF_8)));
    }

    private static String withIds(String text) {
        return text.replace("TENANT", TENANT.toString()).replace("OTHER", OTHER.toString());
    }

    @Test
    void theTenantComesFromTheTopicOrTheBodyAndTheKeyFromTheBodyOrTheHeader() {
        OutcomeIntake.Report shared = OutcomeIntake.Report.in(
                record("", "header", "{'tenantId': 'TENANT', 'idempotencyKey': 'body', CLICK}"));
        OutcomeIntake.Report own = OutcomeIntake.Report.in(record(".TENANT", "header", "{CLICK}"));

        assertThat(List.of(shared.tenantId(), own.tenantId())).containsOnly(TENANT);
        assertThat(List.of(shared.idempotencyKey(), own.idempotencyKey())).containsExactly("body", "header");
        assertThat(own.request().customerId()).isEqualTo("c");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            ""      | k  | {CLICK}                                         | tenantId is required
            .TENANT | k  | {'tenantId': 'OTHER', CLICK}                    | not the tenant of this topic
            .shop   | k  | {CLICK}                                         | must end in a tenant's id
            .TENANT | "" | {CLICK}                                         | idempotencyKey is required
            .TENANT | k  | [{CLICK}]                                       | must be a JSON object
            .TENANT | k  | {CLICK                                          | not valid JSON
            .TENANT | k  | {CLICK, 'rnak': 1}                              | Unknown field
            .TENANT | k  | {'customerId': 'c', 'recommendationId': 'r'}    | creativeId is required
            .TENANT | k  | {CLICK, 'rank': 0}                              | rank
            """)
    void aRefusalNamesItsCause(String topicEnding, String keyHeader, String json, String cause) {
        assertThatThrownBy(() -> OutcomeIntake.Report.in(record(topicEnding, keyHeader, json)))
                .isInstanceOfSatisfying(
                        ApiException.class,
                        refusal -> assertThat(refusal.status()).isEqualTo(400))
                .hasMessageContaining(cause);
    }

    @Test
    void aRecordThatCannotBeParsedStillHasAnOwner() {
        assertThat(record(".TENANT", "", "{'tenantId': 'OTHER'").owner("")).isEqualTo(TENANT);
        assertThat(record("", "", "{'tenantId': 'OTHER'").owner(TENANT + ":c")).isEqualTo(OTHER);
        assertThat(record("", "", "{cut").owner(TENANT + ":c")).isEqualTo(TENANT);
        assertThat(record("", "", "{cut").owner("c")).isEqualTo(IntakeRecord.NO_TENANT);
    }
}
