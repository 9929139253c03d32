package dev.nextbest.files.table;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.files.value.Cell;
import dev.nextbest.files.value.Dates;
import dev.nextbest.files.value.Numbers;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalTime;
import java.util.HashMap;
import java.util.Map;
import org.apache.poi.ss.usermodel.DateUtil;
import org.apache.poi.xssf.model.StylesTable;
import org.apache.poi.xssf.usermodel.XSSFCellStyle;
import org.jspecify.annotations.Nullable;

/** Gives a sheet's cell the value that its author saw. Only its style tells a date from a number. */
final class SheetCells {
    /** Excel keeps 15 digits; the rest of 0.30000000000000004 is binary noise. */
    private static final MathContext SHOWN_DIGITS = new MathContext(15);

    private static final int DAYS_1900_TO_1904 = 1462;

    private record Look(boolean date, int paddedDigits) {}

    private final SharedStrings strings;
    private final @Nullable StylesTable styles;
    private final boolean from1904;
    private final Map<Integer, Look> looks = new HashMap<>();

    SheetCells(SharedStrings strings, @Nullable StylesTable styles, boolean from1904) {
        this.strings = strings;
        this.styles = styles;
        this.from1904 = from1904;
    }

    static BigDecimal withoutBinaryNoise(BigDecimal stored) {
        return Numbers.normalized(stored.scale() > 0 ? stored.round(SHOWN_DIGITS) : stored);
    }

    Cell read(String type, String style, String content) {
        if (content.isBlank()) {
            return Cell.EMPTY;
        }
        return switch (type) {
            case "s" -> Cell.of(strings.get(Integer.parseInt(content.strip())));
            case "b" -> Cell.of(String.valueOf(content.strip().equals("1")));
            case "", "n" -> number(content.strip(), look(style));
            default -> Cell.of(content);
        };
    }

    private Cell number(String content, Look look) {
        if (!content.matches("-?\\d{0,30}\\.?\\d{1,30}([eE][+-]?\\d\\d?)?")) {
            return Cell.of(content);
        }
        BigDecimal number = withoutBinaryNoise(new BigDecimal(content));
        if (look.date()) {
            return Dates.fromSerial(from1904 ? number.add(BigDecimal.valueOf(DAYS_1900_TO_1904)) : number)
                    .map(moment -> Cell.of(
                            moment.isDateOnly() ? moment.date().toString() : moment.date() + " " + moment.time()))
                    .orElseGet(() -> timeOfDay(number));
        }
        String digits = number.toPlainString();
        return digits.length() < look.paddedDigits() && digits.matches("\\d+")
                ? Cell.of("0".repeat(look.paddedDigits() - digits.length()) + digits)
                : Cell.of(number);
    }

    private static Cell timeOfDay(BigDecimal days) {
        return days.signum() >= 0 && days.compareTo(BigDecimal.ONE) < 0
                ? Cell.of(LocalTime.MIDNIGHT
                        .plusSeconds(Math.round(days.doubleValue() * 86_400))
                        .toString())
                : Cell.of(days);
    }

    private Look look(String style) {
        int index = style.isEmpty() ? 0 : Integer.parseInt(style);
        if (styles == null || index < 0 || index >= styles.getNumCellStyles()) {
            return new Look(false, 0);
        }
        XSSFCellStyle found = styles.getStyleAt(index);
        return looks.computeIfAbsent(index, unseen -> {
            String format = requireNonNullElse(found.getDataFormatString(), "");
            return new Look(
                    DateUtil.isADateFormat(found.getDataFormat(), format),
                    format.matches("0{2,30}") ? format.length() : 0);
        });
    }
}
