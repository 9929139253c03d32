package dev.nextbest.interaction.history;

import dev.nextbest.common.Ids;
import dev.nextbest.common.web.Page;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The last row of a page of a list that is ordered by time and id. */
public record TimeCursor(Instant at, UUID id) {
    private static final Pattern WRITTEN = Pattern.compile("(\\d{1,14})_(.{36})");

    /** Empty for the first page. Throws a 400 for text that is no cursor. */
    public static Optional<TimeCursor> parse(@Nullable String cursor) {
        if (cursor == null || cursor.isEmpty()) {
            return Optional.empty();
        }
        Matcher parts = WRITTEN.matcher(cursor);
        UUID id = Optional.of(parts)
                .filter(Matcher::matches)
                .flatMap(found -> Ids.parse(found.group(2)))
                .orElseThrow(Page::unknownCursor);
        return Optional.of(new TimeCursor(Instant.ofEpochMilli(Long.parseLong(parts.group(1))), id));
    }

    @Override
    public String toString() {
        return at.toEpochMilli() + "_" + id;
    }
}
