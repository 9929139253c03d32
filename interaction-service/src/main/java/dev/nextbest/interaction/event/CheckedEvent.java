package dev.nextbest.interaction.event;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.web.BrowserRequests;
import dev.nextbest.interaction.calendar.TenantCalendar;
import dev.nextbest.interaction.history.ReportedTime;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An event that may be stored.
 *
 * @param once what makes it count once within its tenant; null if it counts each time
 */
public record CheckedEvent(
        EventRequest request,
        String customerKey,
        boolean fromBrowser,
        Instant timestamp,
        Instant receivedAt,
        @Nullable String once) {
    private static final int MAX_PROPERTY_BYTES = 32 * 1024;

    /** Throws the refusal if it may not be stored. */
    public static CheckedEvent of(
            Caller caller, EventRequest request, Instant receivedAt, Instant now, TenantCalendar calendar) {
        boolean fromBrowser = caller.identity().fromBrowser();
        String customerKey = fromBrowser
                ? BrowserRequests.customerKey(caller, request.customerId(), request.anonymousId())
                : Visitor.customerKey(
                        request.customerId(), request.customerId() == null ? request.anonymousId() : null);
        if (request.eventType().isEmpty()) {
            throw ApiException.badRequest("eventType must not be blank.");
        }
        JsonInput.checkSize("properties", request.properties(), MAX_PROPERTY_BYTES);
        Instant timestamp = timestampOf(request, receivedAt, fromBrowser);
        ReportedTime.check(
                timestamp,
                now,
                calendar.eventsKeptFrom(now),
                () -> calendar.eventRetentionDays() == null
                        ? "retentionDays of " + calendar.retentionDays()
                        : "eventRetentionDays of " + calendar.eventRetentionDays());
        String key = request.idempotencyKey();
        return new CheckedEvent(
                request,
                customerKey,
                fromBrowser,
                timestamp,
                receivedAt,
                key != null && fromBrowser ? BrowserRequests.ownKey(customerKey, key) : key);
    }

    /** An event without a key counts each time that it is sent, but not each time that Kafka delivers it. */
    CheckedEvent onceAt(UUID placeInKafka) {
        return once != null
                ? this
                : new CheckedEvent(request, customerKey, fromBrowser, timestamp, receivedAt, "record:" + placeInKafka);
    }

    /** A browser cannot date an event ahead, where it would wait for an impression to come before it. */
    private static Instant timestampOf(EventRequest request, Instant receivedAt, boolean fromBrowser) {
        if (request.timestamp() == null) {
            return receivedAt;
        }
        Instant corrected = request.sentAt() == null
                ? request.timestamp()
                : request.timestamp().plus(Duration.between(request.sentAt(), receivedAt));
        return fromBrowser && corrected.isAfter(receivedAt) ? receivedAt : corrected;
    }
}
