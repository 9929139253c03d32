package dev.nextbest.common.web;

import dev.nextbest.common.Sha256;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.Visitor;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** What the services' routes for browser keys share. Anybody may have such a key, so nothing in a request is taken on trust. */
public final class BrowserRequests {
    /** The gateway sends a browser key's request for {@code /api/v1/x} to this path and {@code x}. No other route takes such a key. */
    public static final String PATH = "/internal/browser/";

    /** The gateway sends Segment's calls to this path and the call's name. */
    public static final String SEGMENT_PATH = "/internal/segment/";

    /** The gateway tells decisioning here when a browser key is made or revoked. */
    public static final String KEYS_PATH = "/internal/browser-keys";

    public static final int MAX_EVENTS = 100;

    /** @param validUntil null for a key that does not expire */
    public record KeyNotice(
            UUID tenantId, UUID keyId, @Nullable Instant validUntil) {}

    private BrowserRequests() {}

    /** The customer key that a browser may act for: that of the visitor whom it names, or of its token's customer. Any other is a 403. */
    public static String customerKey(Caller caller, @Nullable String customerId, @Nullable String anonymousId) {
        String signedIn = caller.identity().customerId();
        if (customerId != null && !Customer.plainId(customerId).equals(signedIn)) {
            throw ApiException.forbidden(
                    "A browser key may name only the customer of its X-Customer-Token. For a visitor, send anonymousId.");
        }
        if (signedIn != null && (customerId != null || anonymousId == null)) {
            return signedIn;
        }
        if (anonymousId == null) {
            throw ApiException.badRequest("anonymousId is required, unless the header X-Customer-Token is sent.");
        }
        return Visitor.keyOf(anonymousId);
    }

    /** Throws a 403 if one of the fields says anything. A generated client may send their defaults. */
    public static void refuseFields(JsonNode body, String... names) {
        for (String name : names) {
            JsonNode value = body.path(name);
            boolean unused = value.isMissingNode()
                    || value.isNull()
                    || (value.isBoolean() && !value.booleanValue())
                    || (value.isContainer() && value.isEmpty());
            if (!unused) {
                throw ApiException.forbidden(
                        "A browser key may not send %s. Only your own server can vouch for that.".formatted(name));
            }
        }
    }

    /** @param channelType in any case */
    public static boolean mayUseChannel(String channelType) {
        return channelType.equalsIgnoreCase("web") || channelType.equalsIgnoreCase("in_app");
    }

    public static ApiException otherChannel() {
        return ApiException.forbidden("A browser key may use only channels of the types web and in_app.");
    }

    /** So that a browser can neither use up nor find out the key of a server's request, or of someone else's. */
    public static String ownKey(String customerKey, String idempotencyKey) {
        return "browser:" + Sha256.hex(customerKey.length() + ":" + customerKey + idempotencyKey);
    }
}
