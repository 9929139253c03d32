package dev.nextbest.files.table;

import java.util.regex.Pattern;

/** The words with which people label totals and notes. */
final class Labels {
    private static final String TOTALS = "(?:grand |sub-? ?)?totals?|totaal|totale|sum|(?:gesamt|zwischen)?summe|gesamt"
            + "|average|avg|mittelwert|durchschnitt|moyenne|promedio";

    private static final Pattern TOTAL = Pattern.compile("(?i)(?:" + TOTALS + ")\\.? ?:?");

    private static final Pattern STATISTIC = Pattern.compile("(?is)(?:" + TOTALS
            + "|mean|median|count|anzahl|min(?:imum)?|max(?:imum)?)(?:[ :.(].*)?|.* (?:total|average):?");

    private static final Pattern NOTE = Pattern.compile("(?is)[*©†].*|.*:(?: .*)?|(?:notes?|source|exported|generated"
            + "|created|printed|prepared|updated|report|page|confidential|copyright|filters?|end of)(?: .*)?");

    private Labels() {}

    /** Nothing but a word such as Total or Average. */
    static boolean isTotal(String text) {
        return text.length() <= 16 && TOTAL.matcher(text).matches();
    }

    /** Also words that may as well be a name, such as Max or Total Energies. */
    static boolean isStatistic(String text) {
        return STATISTIC.matcher(text).matches();
    }

    static boolean isNote(String text) {
        return NOTE.matcher(text).matches();
    }
}
