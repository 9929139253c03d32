package dev.nextbest.gateway.ratelimit;

import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.gateway.ApiPath;
import jakarta.validation.constraints.Min;
import tools.jackson.databind.node.ObjectNode;

/** How many requests a tenant may make in any 60 seconds, by group of routes. {@code chat} is for each of its users. Requests
 * with a browser key count only against {@code browser}, which is for each such key, and {@code visitor}, which is for each visitor or customer. */
@StoredFormat("rate-limits")
public record RateLimits(
        @Default("60000") @Min(1) int recommend,
        @Default("1000") @Min(1) int respond,
        @Default("1000") @Min(1) int bulk,
        @Default("2000") @Min(1) int offers,
        @Default("30") @Min(1) int chat,
        @Default("600") @Min(1) int webhooks,
        @Default("60000") @Min(1) int events,
        @Default("60000") @Min(1) int browser,
        @Default("240") @Min(1) int visitor,
        @Default("60000") @Min(1) int other) {

    enum Group {
        RECOMMEND,
        RESPOND,
        BULK,
        OFFERS,
        CHAT,
        WEBHOOKS,
        EVENTS,
        BROWSER,
        VISITOR,
        OTHER;

        static Group of(ApiPath path) {
            return switch (path.resource()) {
                case "recommend" -> RECOMMEND;
                case "respond" -> path.detail().equals("bulk") ? BULK : RESPOND;
                case "offers" -> OFFERS;
                case "events", "segment-api" -> EVENTS;
                default -> path.isWebhook() ? WEBHOOKS : OTHER;
            };
        }
    }

    public static RateLimits defaults() {
        return Binder.bindStored(Json.object(), RateLimits.class);
    }

    /** Limits that were saved before bulk had its own keep the one that held for it then, which is respond's. */
    public static RateLimits stored(String json) {
        ObjectNode limits = Json.parse(json).asObject();
        if (limits.has("respond")) {
            limits.putIfAbsent("bulk", limits.get("respond"));
        }
        return Binder.bindStored(limits, RateLimits.class);
    }

    int of(Group group) {
        return switch (group) {
            case RECOMMEND -> recommend;
            case RESPOND -> respond;
            case BULK -> bulk;
            case OFFERS -> offers;
            case CHAT -> chat;
            case WEBHOOKS -> webhooks;
            case EVENTS -> events;
            case BROWSER -> browser;
            case VISITOR -> visitor;
            case OTHER -> other;
        };
    }
}
