package dev.nextbest.common.web;

import dev.nextbest.common.error.ApiException;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One page of a list. */
public record Page<T>(List<T> data, Pagination pagination) {
    public static final int MAX_LIMIT = 1000;

    /** @param nextCursor marks this page's last item; null on the last page */
    public record Pagination(
            long total,
            int limit,
            boolean hasMore,
            @Nullable String nextCursor) {}

    /** A limit above the maximum is lowered to it; the reply shows the one that was used. */
    public static int checkLimit(int limit) {
        if (limit < 1) {
            throw ApiException.badRequest("limit must be 1 or more.");
        }
        return Math.min(limit, MAX_LIMIT);
    }

    public static long checkOffset(long offset) {
        if (offset < 0) {
            throw ApiException.badRequest("offset must be 0 or more.");
        }
        return offset;
    }

    /** @param remaining the items after the cursor; one more than {@code limit} is enough */
    public static <T> Page<T> of(List<T> remaining, int limit, long total, Function<T, String> id) {
        boolean hasMore = remaining.size() > limit;
        List<T> data = hasMore ? remaining.subList(0, limit) : remaining;
        return new Page<>(data, new Pagination(total, limit, hasMore, hasMore ? id.apply(data.get(limit - 1)) : null));
    }

    public static ApiException unknownCursor() {
        return ApiException.badRequest("cursor is not from this list. Pass the previous page's nextCursor.");
    }

    public <V> Page<V> map(Function<T, V> view) {
        return new Page<>(data.stream().map(view).toList(), pagination);
    }
}
