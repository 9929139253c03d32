package dev.nextbest.common.privacy;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import org.jspecify.annotations.Nullable;

/**
 * A visitor is someone who is known only by an anonymous id. Their records are stored like a customer's, under a <b>customer
 * key</b>: for a customer that is their id, and for a visitor a text that no id can be, because it begins with a blank.
 */
public final class Visitor {
    public static final String KEY_PREFIX = " visitor:";

    private Visitor() {}

    /** Text that cannot be an id is a 400. */
    public static String keyOf(String anonymousId) {
        String id = Customer.plainId(anonymousId);
        if (id.isEmpty() || id.length() > Customer.MAX_ID_LENGTH || !Text.isStorable(id)) {
            throw ApiException.badRequest(
                    "anonymousId must be text of 1 to %d characters.".formatted(Customer.MAX_ID_LENGTH));
        }
        return KEY_PREFIX + id;
    }

    /** For a request that names either. Throws a 400 if it names both, or neither. */
    public static String customerKey(@Nullable String customerId, @Nullable String anonymousId) {
        if (customerId != null && anonymousId != null) {
            throw ApiException.badRequest(
                    "Send customerId or anonymousId, not both. POST /customers/{id}/merge makes a visitor's history a customer's.");
        }
        if (anonymousId != null) {
            return keyOf(anonymousId);
        }
        if (customerId == null) {
            throw ApiException.badRequest("customerId is required, or anonymousId for a visitor.");
        }
        if (customerId.isEmpty()) {
            throw ApiException.badRequest("customerId must have 1 to 255 characters, and must not be blank.");
        }
        return customerId;
    }

    /** For a filter, which may name either or nobody. */
    public static @Nullable String wantedKey(@Nullable String customerId, @Nullable String anonymousId) {
        return anonymousId == null ? Customer.wantedId(customerId) : customerKey(customerId, anonymousId);
    }

    public static boolean isKey(String customerKey) {
        return customerKey.startsWith(KEY_PREFIX);
    }

    /** Null for a customer. */
    public static @Nullable String anonymousIdIn(String customerKey) {
        return isKey(customerKey) ? customerKey.substring(KEY_PREFIX.length()) : null;
    }

    /** Empty for a visitor, since the replies that have a customerId always have it as text. */
    public static String customerIdIn(String customerKey) {
        return isKey(customerKey) ? "" : customerKey;
    }
}
