package dev.nextbest.common.condition;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.text.Flags;
import dev.nextbest.common.text.Text;
import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;

/**
 * A value with all the readings that it has. The text "1000" and the number 1000 have the same ones, as do "yes" and
 * true, so no operator can tell them apart.
 */
public final class Value {
    private static final Pattern NUMBER = Pattern.compile("-?\\d{1,50}(\\.\\d{1,50})?");
    private static final Pattern TAG_SEPARATOR = Pattern.compile("[,;|]");

    private final JsonNode json;
    private final String text;
    private final @Nullable List<Value> items;
    private final @Nullable BigDecimal number;
    private final @Nullable Boolean flag;
    private final boolean temporal;
    private final @Nullable RelativeDate relative;

    /** Leading zeros make a code: "007" can be ordered as 7, but does not equal it. */
    private final boolean code;

    /** Whether it is the list of what a path found in the objects of a list. */
    private final boolean collected;

    private Value(JsonNode json, boolean operand, boolean collected) {
        this.json = json;
        this.collected = collected;
        this.text = textOf(json);
        this.items = json.isArray()
                ? json.valueStream()
                        .map(item -> new Value(item, operand, false))
                        .toList()
                : null;
        this.number = json.isNumber() ? json.decimalValue() : numberIn(text);
        this.flag = Flags.strict(text);
        this.temporal = number == null && Moment.parse(text, ZoneOffset.UTC).isPresent();
        this.relative = operand ? RelativeDate.parse(text).orElse(null) : null;
        this.code = text.length() > 1 && text.charAt(0) == '0' && text.charAt(1) != '.';
    }

    public static Value of(JsonNode json) {
        return new Value(json, false, false);
    }

    /** The value of a comparison. Only there is "today" a date. */
    static Value operand(JsonNode json) {
        return new Value(json, true, false);
    }

    static Value collected(ArrayNode found) {
        return new Value(found, false, true);
    }

    public static Value ofText(String text) {
        return of(JsonNodeFactory.instance.stringNode(text));
    }

    public JsonNode json() {
        return json;
    }

    public String text() {
        return text;
    }

    public Optional<BigDecimal> asNumber() {
        return Optional.ofNullable(number);
    }

    /** Empty unless it can be read as a date. A date without a time is the start of that day in the zone of {@code now}. */
    public Optional<ZonedDateTime> asTime(ZonedDateTime now) {
        return moment(now).map(Moment::time);
    }

    /** The days from it to {@code now} if it is a date, or else the value as a number of days. */
    public Optional<BigDecimal> daysUntil(ZonedDateTime now) {
        return moment(now)
                .map(moment -> BigDecimal.valueOf(ChronoUnit.DAYS.between(moment.day(), now.toLocalDate())))
                .or(this::asNumber);
    }

    /** Also for a number that can be read as a date. */
    Optional<Moment> moment(ZonedDateTime now) {
        if (number != null) {
            return Moment.ofNumber(number, now.getZone());
        }
        return relative == null ? Moment.parse(text, now.getZone()) : Optional.of(relative.at(now));
    }

    @Nullable
    Boolean flag() {
        return flag;
    }

    boolean isDate() {
        return temporal || relative != null;
    }

    boolean isRelative() {
        return relative != null;
    }

    boolean isCode() {
        return code;
    }

    boolean isList() {
        return items != null;
    }

    boolean isCollected() {
        return collected;
    }

    boolean orderable() {
        return number != null || isDate();
    }

    public boolean isEmpty() {
        return text.isBlank() || text.equals("[]") || text.equals("{}");
    }

    /** A list's items, or else itself. A list may be JSON in a text, as it is in a CSV file. */
    List<Value> parts() {
        if (items != null) {
            return items;
        }
        JsonNode embedded = EmbeddedJson.in(json);
        return embedded.isArray() ? of(embedded).parts() : List.of(this);
    }

    /** A list's items, or the pieces of a text between its commas, semicolons or pipes. */
    List<Value> tags() {
        List<Value> parts = parts();
        if (parts.size() != 1 || !parts.get(0).equals(this)) {
            return collected
                    ? parts.stream().flatMap(part -> part.tags().stream()).toList()
                    : parts;
        }
        return TAG_SEPARATOR
                .splitAsStream(text)
                .map(Text::plain)
                .filter(tag -> !tag.isEmpty())
                .map(Value::ofText)
                .toList();
    }

    Value item(int index) {
        return requireNonNull(items).get(index);
    }

    /** As it reads in an explanation. */
    @Override
    public String toString() {
        if (items != null) {
            String first = items.stream().limit(10).map(Value::toString).collect(Collectors.joining(", "));
            return "[" + first + (items.size() > 10 ? ", ...]" : "]");
        }
        return orderable() || flag != null ? text : Text.quote(text);
    }

    /** As {@link #toString}, with the date that a relative one stands for. */
    String describe(ZonedDateTime now) {
        return relative == null ? toString() : "%s (%s)".formatted(text, relative.at(now));
    }

    private static String textOf(JsonNode json) {
        if (json.isContainer()) {
            return json.toString();
        }
        return json.isNumber() && !json.isIntegralNumber() ? json.decimalValue().toPlainString() : json.asString();
    }

    private static @Nullable BigDecimal numberIn(String text) {
        return !text.isEmpty() && text.charAt(0) <= '9' && NUMBER.matcher(text).matches() ? new BigDecimal(text) : null;
    }
}
