package dev.nextbest.decisioning.engine;

import dev.nextbest.common.condition.Operator;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/**
 * A random condition, the customer's fields that it reads, and whether it holds by the manual. That is worked out on plain
 * Java values, with nothing shared with the evaluator. The operator is drawn from its enum, so a new one needs a case here.
 */
record SlowCondition(ObjectNode condition, ObjectNode fields, boolean holds) {
    private static final List<String> WORDS = List.of("gold", "Gold", "GOLD", "old", "silver", "");
    private static final List<String> VERSIONS_IN_ORDER = List.of("4.1", "4.9", "4.9.1", "4.10", "5.0.0-beta", "5.0.0");

    /** @param name of the field, which no other condition of the tenant may have */
    static SlowCondition draw(Random random, ZonedDateTime now, String name) {
        Operator operator = List.of(Operator.values()).get(random.nextInt(Operator.values().length));
        SlowCondition drawn = new Draw(random, now, name, operator).comparison();
        if (random.nextInt(8) == 0) {
            drawn = new SlowCondition(
                    drawn.condition, Json.object(), operator == Operator.NOT_EXISTS || operator == Operator.IS_EMPTY);
        }
        if (random.nextInt(5) > 0) {
            return drawn;
        }
        ObjectNode negated = Json.object().put("negate", true);
        negated.putArray("conditions").add(drawn.condition);
        return new SlowCondition(negated, drawn.fields, !drawn.holds);
    }

    private record Draw(Random random, ZonedDateTime now, String name, Operator operator) {
        SlowCondition comparison() {
            return switch (operator) {
                case GT, GTE, LT, LTE, BETWEEN -> ordered(random.nextInt(3));
                case EQ, NEQ -> random.nextBoolean() ? ordered(random.nextInt(3)) : onText();
                case CONTAINS, NOT_CONTAINS, STARTS_WITH, ENDS_WITH -> onText();
                case IN, NOT_IN, HAS_ANY, HAS_ALL, HAS_NONE -> onLists();
                case EXISTS, NOT_EXISTS, IS_EMPTY, NOT_EMPTY -> onPresence();
                case ANNIVERSARY -> anniversary();
                case ANY -> anyItem();
            };
        }

        private SlowCondition ordered(int kind) {
            if (kind == 0) {
                int actual = random.nextInt(VERSIONS_IN_ORDER.size());
                int expected = random.nextInt(VERSIONS_IN_ORDER.size());
                SlowCondition drawn =
                        ordered(VERSIONS_IN_ORDER.get(actual), VERSIONS_IN_ORDER.get(expected), "9", actual - expected);
                drawn.condition.put("as", "version");
                return drawn;
            }
            return kind == 1 ? againstADay() : againstAMoment();
        }

        /** The stored time lies within a few hours of the day's edges, where a wrong zone or offset would show. */
        private SlowCondition againstADay() {
            int amount = random.nextInt(-2, 3);
            String unit = any(List.of("d", "w", "M", "y"));
            LocalDate day = shifted(now.toLocalDate(), amount, unit);
            Instant actual = day.plusDays(random.nextInt(2))
                    .atStartOfDay(now.getZone())
                    .toInstant()
                    .plusSeconds(1800L * random.nextInt(-3, 4));
            return ordered(
                    stored(actual),
                    "today%+d%s".formatted(amount, unit),
                    "today+9y",
                    LocalDate.ofInstant(actual, now.getZone()).compareTo(day));
        }

        private SlowCondition againstAMoment() {
            int amount = random.nextInt(-30, 30);
            String unit = any(List.of("m", "h", "d"));
            Instant moment = unit.equals("d")
                    ? ZonedDateTime.ofLocal(now.toLocalDateTime().plusDays(amount), now.getZone(), now.getOffset())
                            .toInstant()
                    : now.toInstant().plusSeconds(amount * (unit.equals("m") ? 60L : 3600L));
            int halfHours = random.nextInt(-2, 3);
            return ordered(
                    stored(moment.plusSeconds(1800L * halfHours)),
                    "now%+d%s".formatted(amount, unit),
                    "now+9y",
                    halfHours);
        }

        /** @param order of the actual value against the expected one; it is always below {@code high} */
        private SlowCondition ordered(Object actual, String expected, String high, int order) {
            boolean holds = switch (operator) {
                case GT -> order > 0;
                case GTE, BETWEEN -> order >= 0;
                case LT -> order < 0;
                case LTE -> order <= 0;
                default -> (order == 0) == (operator == Operator.EQ);
            };
            return of(actual, operator == Operator.BETWEEN ? List.of(expected, high) : expected, holds);
        }

        private SlowCondition anniversary() {
            int days = random.nextInt(-1, 2);
            LocalDate day = now.toLocalDate().plusDays(days);
            LocalDate born = now.toLocalDate().withYear(2000).plusDays(random.nextInt(-1, 2));
            boolean leapDayMoves = born.getMonthValue() == 2 && born.getDayOfMonth() == 29 && !day.isLeapYear();
            boolean holds = born.getMonth() == day.getMonth()
                    && day.getDayOfMonth() == (leapDayMoves ? 28 : born.getDayOfMonth());
            return of(born.toString(), "today%+dd".formatted(days), holds);
        }

        private SlowCondition onText() {
            boolean ignoreCase = random.nextBoolean();
            String actual = any(WORDS);
            String expected = any(WORDS);
            String whole = ignoreCase ? actual.toLowerCase(Locale.ROOT) : actual;
            String part = ignoreCase ? expected.toLowerCase(Locale.ROOT) : expected;
            boolean holds = switch (operator) {
                case STARTS_WITH -> whole.startsWith(part);
                case ENDS_WITH -> whole.endsWith(part);
                case EQ, NEQ -> whole.equals(part) == (operator == Operator.EQ);
                default -> whole.contains(part) == (operator == Operator.CONTAINS);
            };
            SlowCondition drawn = of(actual, expected, holds);
            drawn.condition.put("ignoreCase", ignoreCase);
            return drawn;
        }

        private SlowCondition onLists() {
            List<String> actual = words(random.nextInt(4));
            List<String> expected = words(1 + random.nextInt(2));
            boolean shares = !Collections.disjoint(actual, expected);
            boolean holds = switch (operator) {
                case HAS_ALL -> actual.containsAll(expected);
                case IN, HAS_ANY -> shares;
                default -> !shares;
            };
            if (random.nextBoolean()) {
                SlowCondition drawn =
                        of(actual.stream().map(word -> Map.of("type", word)).toList(), expected, holds);
                drawn.condition.put("field", name + ".type");
                return drawn;
            }
            boolean asText = operator.name().startsWith("HAS") && random.nextBoolean();
            return of(asText ? String.join(any(List.of(",", " ; ", "|")), actual) : actual, expected, holds);
        }

        private SlowCondition onPresence() {
            Object actual = any(List.of("", List.of(), "gold", 0, false));
            boolean empty = actual.equals("") || actual.equals(List.of());
            return of(
                    actual,
                    null,
                    operator == Operator.EXISTS || operator == (empty ? Operator.IS_EMPTY : Operator.NOT_EMPTY));
        }

        /** Two objects, of which one has the fields that the inner condition was drawn for. */
        private SlowCondition anyItem() {
            SlowCondition inner = new Draw(
                            random, now, "inner", any(List.of(Operator.GTE, Operator.HAS_ALL, Operator.ENDS_WITH)))
                    .comparison();
            return of(List.of(Map.of("other", 1), inner.fields), inner.condition, inner.holds);
        }

        private SlowCondition of(Object actual, Object expected, boolean holds) {
            ObjectNode condition = Json.object()
                    .put("field", name)
                    .put("operator", Text.lower(operator))
                    .set("value", Json.MAPPER.valueToTree(expected));
            return new SlowCondition(condition, Json.object().set(name, Json.MAPPER.valueToTree(actual)), holds);
        }

        private Object stored(Instant moment) {
            return any(List.of(moment.toString(), moment.toEpochMilli(), moment.getEpochSecond()));
        }

        private static LocalDate shifted(LocalDate day, int amount, String unit) {
            return switch (unit) {
                case "d" -> day.plusDays(amount);
                case "w" -> day.plusDays(7L * amount);
                case "M" -> day.plusMonths(amount);
                default -> day.plusYears(amount);
            };
        }

        private List<String> words(int count) {
            return Stream.generate(() -> any(WORDS.subList(0, 5))).limit(count).toList();
        }

        private <T> T any(List<T> choices) {
            return choices.get(random.nextInt(choices.size()));
        }
    }
}
