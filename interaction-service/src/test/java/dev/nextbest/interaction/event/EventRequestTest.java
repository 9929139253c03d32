package dev.nextbest.interaction.event;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.ActorType;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.identity.Role;
import dev.nextbest.common.identity.Scope;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.interaction.calendar.TenantCalendar;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class EventRequestTest {
    private static final Instant NOW = Instant.parse("2026-01-10T12:00:00Z");
    private static final String CLOUD_EVENT = "'specversion': '1.0', 'id': '7', 'source': '/shop', 'type': 'buy'";

    private static JsonNode json(String text) {
        return Json.parse(text.replace("CLOUD", CLOUD_EVENT).replace('\'', '"'));
    }

    private static CheckedEvent check(String event, Scope... scopes) {
        Caller caller =
                new Caller(Identity.of(ActorType.API_KEY, "k", "k", Ids.next(), Role.EDITOR, List.of(scopes)), "r");
        return CheckedEvent.of(caller, EventRequest.of(json(event)), NOW, NOW, new TenantCalendar("UTC", 30, null));
    }

    @Test
    void aCloudEventIsTheSameInBinaryAndStructuredMode() {
        Map<String, String> headers = Map.of(
                "Ce-Specversion",
                "1.0",
                "ce-id",
                "7",
                "ce-source",
                "/shop",
                "ce-type",
                "buy",
                "ce-subject",
                "Zo%C3%AB",
                "Accept",
                "*/*");
        EventRequest binary =
                EventRequest.of(CloudEvents.ofBinary(headers, "ce-", CloudEvents::percentDecoded, "5".getBytes(UTF_8))
                        .orElseThrow());
        assertThat(binary)
                .isEqualTo(
                        EventRequest.of(json("{CLOUD, 'subject': 'Zoë', 'data_base64': 'NQ==', 'traceparent': 'x'}")))
                .isEqualTo(
                        EventRequest.of(
                                json(
                                        "{'eventType': 'buy', 'customerId': 'Zoë', 'idempotencyKey': '/shop 7', 'properties': {'value': 5}}")));
        assertThat(CloudEvents.percentDecoded("100%")).isEqualTo("100%");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
        {CLOUD}                                                               | subject is required
        {CLOUD, 'subject': 'c', 'data_base64': 'PHg+'}                        | must be JSON
        {'specversion': '0.3'}                                                | specversion
        {'specversion': '1.0', 'subject': 'c', 'type': 'buy', 'source': '/a'} | attribute id
        {'eventType': 'buy', 'anonymousId': ' '}                              | anonymousId
        {'eventType': 'buy', 'customerId': ' '}                               | customerId
        {'eventType': 'buy', 'customerId': 'c', 'timestamp': '2025-12-01'}    | retentionDays of 30
        {'eventType': 'buy', 'customerId': 'c', 'timestamp': '2026-01-12'}    | in the future
        """)
    void aRefusalNamesItsCause(String event, String cause) {
        assertThatThrownBy(() -> check(event)).isInstanceOf(ApiException.class).hasMessageContaining(cause);
    }

    @Test
    void aWrongClockIsCorrectedAndABrowserCannotDateAnEventAhead() {
        assertThat(check(
                                "{'eventType': 'a', 'anonymousId': 'v', 'timestamp': '2001-01-01T00:00:00Z', 'sentAt': '2001-01-01T00:00:05Z'}")
                        .timestamp())
                .isEqualTo(NOW.minusSeconds(5));
        assertThat(check("{'eventType': 'a', 'anonymousId': 'v', 'timestamp': '2026-01-10T13:00:00Z'}", Scope.BROWSER)
                        .timestamp())
                .isEqualTo(NOW);
    }

    @Test
    void noCustomerIdIsAVisitorsKey() {
        String key = check("{'eventType': 'a', 'anonymousId': 'v'}").customerKey();
        assertThat(check("{'eventType': 'a', 'customerId': '" + key + "'}").customerKey())
                .isNotEqualTo(key)
                .matches(other -> !Visitor.isKey(other));
    }
}
