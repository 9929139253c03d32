package dev.nextbest.common.catalog;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.Page;
import io.swagger.v3.oas.annotations.Parameter;
import io.swagger.v3.oas.annotations.media.Schema;
import java.util.List;
import java.util.function.Predicate;
import org.springdoc.core.annotations.ParameterObject;
import org.springframework.util.MultiValueMap;

/** The paging parameters of a catalog list. A controller method gets them by declaring a parameter of this type. */
@ParameterObject
public record ListQuery(
        @Parameter(schema = @Schema(type = "integer", defaultValue = "25"))
        int limit,

        @Parameter(description = "The previous page's `nextCursor`")
        String cursor,

        @Parameter(schema = @Schema(type = "boolean", defaultValue = "false"))
        boolean includeDeleted) {

    static ListQuery from(MultiValueMap<String, String> query) {
        String limit = requireNonNullElse(query.getFirst("limit"), "25");
        if (!limit.matches("-?\\d{1,9}")) {
            throw ApiException.badRequest("limit must be a whole number, not %s.".formatted(Text.quote(limit)));
        }
        String includeDeleted = requireNonNullElse(query.getFirst("includeDeleted"), "false");
        if (!includeDeleted.matches("(?i)true|false")) {
            throw ApiException.badRequest(
                    "includeDeleted must be true or false, not %s.".formatted(Text.quote(includeDeleted)));
        }
        return new ListQuery(
                Page.checkLimit(Integer.parseInt(limit)),
                requireNonNullElse(query.getFirst("cursor"), ""),
                Boolean.parseBoolean(includeDeleted));
    }

    /** The cursor is found before filtering, so that deleting a page's last entity does not break the next page. */
    <T extends Spec> Page<Entity<T>> page(List<Entity<T>> ordered, Predicate<T> filter) {
        Predicate<Entity<T>> listed = entity -> (includeDeleted || entity.live()) && filter.test(entity.spec());
        List<Entity<T>> remaining = ordered.stream()
                .skip(start(ordered))
                .filter(listed)
                .limit(limit + 1L)
                .toList();
        return Page.of(remaining, limit, ordered.stream().filter(listed).count(), Entity::id);
    }

    private int start(List<? extends Entity<?>> ordered) {
        if (cursor.isEmpty()) {
            return 0;
        }
        int position = ordered.stream().map(Entity::id).toList().indexOf(cursor);
        if (position < 0) {
            throw Page.unknownCursor();
        }
        return position + 1;
    }
}
