package dev.nextbest.decisioning.serving.recommend;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.Visitor;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * Asks what a customer should be offered now.
 *
 * @param anonymousId names a visitor, in place of {@code customerId}
 * @param channel a channel's name, or a type
 * @param placement a placement's name or id
 * @param attributes overlay the stored profile for this request
 * @param excludeOffers ids or names
 * @param sessionId stored in the context, as are {@code locale} and {@code currency}
 * @param dryRun records nothing
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record RecommendRequest(
        @Default("") @Size(max = 255) String customerId,
        @Nullable @Size(min = 1, max = 255) String anonymousId,
        @Nullable @Size(max = 255) String channel,
        @Nullable @Size(max = 255) String channelId,
        @Nullable @Size(max = 255) String placement,
        @Default("[]") @Size(max = 20) List<@Size(max = 255) String> placements,
        @Default("5") @Min(1) @Max(MAX_LIMIT) int limit,
        @Default("{}") ObjectNode attributes,
        @Default("{}") ObjectNode context,
        @Default("[]") @Size(max = 1000) List<@Size(max = 255) String> segments,
        @Default("[]") @Size(max = 1000) List<@Size(max = 255) String> excludeOffers,
        @Default("[]") @Size(max = 1000) List<@Size(max = 255) String> excludeCreatives,
        @Nullable @Size(max = 255) String decisionFlowKey,
        @Nullable @Size(max = 64) String sessionId,
        @Nullable @Size(max = 64) String locale,
        @Nullable @Size(max = 64) String currency,
        @Default("false") boolean explain,
        @Default("false") boolean dryRun) {
    public static final int MAX_LIMIT = 50;

    private static final int MAX_DETAIL_BYTES = 64 * 1024;

    public RecommendRequest {
        customerId = Customer.plainId(customerId);
    }

    /** Throws a 400 unless it names one customer or one visitor. */
    public String customerKey() {
        return Visitor.customerKey(customerId.isEmpty() ? null : customerId, anonymousId);
    }

    /** A request that is yet to get its customer. */
    public static RecommendRequest template(ObjectNode fields) {
        return template(fields, true);
    }

    public static RecommendRequest template(ObjectNode fields, boolean dryRun) {
        RecommendRequest request = Binder.bindInput(
                fields.deepCopy().put("customerId", "?").put("dryRun", dryRun), RecommendRequest.class);
        request.check();
        return request;
    }

    public RecommendRequest of(String otherCustomer, @Nullable String flowKey) {
        return with(otherCustomer, flowKey, limit, excludeOffers);
    }

    RecommendRequest narrowed(int otherLimit, List<String> excluded) {
        return with(customerKey(), decisionFlowKey, otherLimit, excluded);
    }

    private RecommendRequest with(
            String otherCustomer, @Nullable String flowKey, int otherLimit, List<String> excluded) {
        return new RecommendRequest(
                Visitor.customerIdIn(otherCustomer),
                Visitor.anonymousIdIn(otherCustomer),
                channel,
                channelId,
                placement,
                placements,
                otherLimit,
                attributes,
                context,
                segments,
                excluded,
                excludeCreatives,
                flowKey,
                sessionId,
                locale,
                currency,
                explain,
                dryRun);
    }

    public void check() {
        customerKey();
        JsonInput.checkSize("attributes", attributes, MAX_DETAIL_BYTES);
        JsonInput.checkSize("context", context, MAX_DETAIL_BYTES);
        if (placement != null && !placements.isEmpty()) {
            throw ApiException.badRequest("Send placement or placements, not both.");
        }
    }

    ObjectNode fullContext() {
        return Json.object()
                .put("sessionId", sessionId)
                .put("locale", locale)
                .put("currency", currency)
                .removeNulls()
                .setAll(context);
    }
}
