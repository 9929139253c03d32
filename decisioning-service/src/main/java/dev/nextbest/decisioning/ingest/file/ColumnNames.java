package dev.nextbest.decisioning.ingest.file;

import java.util.regex.Pattern;

/** What a column's name says of its values, where the values alone could be misread. Names are in snake case. */
final class ColumnNames {
    private static final Pattern IDENTIFIER =
            Pattern.compile("(.*_)?(id|zip|zip_?code|post_?code|postal_?code|phone|phone_number|telephone)");
    private static final Pattern VERSION = Pattern.compile(
            ".*version(_(name|number|no))?|(.*_)?(ver|release|build|firmware|sdk|os|ios|android|revision)");
    private static final Pattern DATE =
            Pattern.compile("(.*_)?(date|dob|birthday|birthdate|joined|created|updated|opened)(_at|_on)?|date_.*");
    private static final Pattern TIME = Pattern.compile(
            ".*(date|timestamp|(ed|_)(at|on|up|in|ts|dt|time))(_(ms|s|utc|epoch|unix))?|(.*_)?(ts|time|since|until|signup|registered|modified|expires|expiry|seen|login|epoch)(_.*)?");
    private static final Pattern AMOUNT = Pattern.compile(
            ".*(amount|amt|balance|price|cost|total|spen[dt]|revenue|income|salary|value|fee|rate|score|weight|limit|margin|ltv|clv|arpu|mrr|tax|discount|charge|pay|percent|pct|avg|sum|saldo|betrag|preis|umsatz|prix|montant|eur|usd|gbp).*");

    private ColumnNames() {}

    /** Digits in such a column are names, not amounts. */
    static boolean identifies(String name) {
        return IDENTIFIER.matcher(name).matches();
    }

    static boolean isVersion(String name) {
        return VERSION.matcher(name).matches() && !name.endsWith("conversion");
    }

    static boolean isDate(String name) {
        return DATE.matcher(name).matches();
    }

    /** A wider net than {@link #isDate}, for values that already look like times. */
    static boolean mayBeTime(String name) {
        return isDate(name) || TIME.matcher(name).matches();
    }

    static boolean isAmount(String name) {
        return AMOUNT.matcher(name).matches();
    }
}
