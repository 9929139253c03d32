package dev.nextbest.files.value;

import java.util.regex.Pattern;

/** What an exporter or a spreadsheet adds to an id or a code. */
public enum ExportArtifact {
    /** As in '02134, which keeps a spreadsheet from reading a number or a formula. */
    APOSTROPHE("'(?=[=+@-]|[^']*\\d)[^']++"),
    BACKTICK("`\\d[^`]*+"),
    /** As in 1001.0, from a data frame whose column has a gap. */
    DECIMAL_ZERO("\\d+\\.0"),
    THOUSANDS_SEPARATOR("[1-9]\\d{0,2}(,\\d{3})++");

    private static final int MAX_LENGTH = 300;

    private final Pattern spelling;

    ExportArtifact(String spelling) {
        this.spelling = Pattern.compile(spelling);
    }

    public boolean isIn(String text) {
        return text.length() <= MAX_LENGTH && spelling.matcher(text).matches();
    }

    /** The text as it is, if it does not have this. */
    public String removeFrom(String text) {
        if (!isIn(text)) {
            return text;
        }
        return switch (this) {
            case APOSTROPHE, BACKTICK -> text.substring(1);
            case DECIMAL_ZERO -> text.substring(0, text.length() - 2);
            case THOUSANDS_SEPARATOR -> text.replace(",", "");
        };
    }

    /** The text as it is, if no exporter would add this to it. */
    public String addTo(String text) {
        String added = switch (this) {
            case APOSTROPHE -> "'" + text;
            case BACKTICK -> "`" + text;
            case DECIMAL_ZERO -> text + ".0";
            case THOUSANDS_SEPARATOR -> text.replaceAll("(?<=\\d)(?=(\\d{3})+$)", ",");
        };
        return isIn(added) ? added : text;
    }
}
