package dev.nextbest.decisioning.catalog.offering.creative;

import dev.nextbest.decisioning.core.liquid.Fragment;
import dev.nextbest.decisioning.core.liquid.HtmlEntities;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.owasp.encoder.Encode;

/** How a customer's value is made harmless for the place where it goes. */
enum Escaping {
    NONE,
    HTML,
    /** A mail header: one line, in which entities would show as they are. */
    SUBJECT,
    HTML_SUBJECT,
    /** After the start of a URL. */
    URL_PART,
    /** At the start of a URL, where the value chooses the scheme. */
    URL_START;

    private static final Pattern WEB_ADDRESS = Pattern.compile("(?i)https?://[^\\s\"'<>`\\\\]+");
    private static final Pattern LINK_FIELD = Pattern.compile("(?i).*(url|link|href)");
    private static final Pattern OPEN_LINK_ATTRIBUTE =
            Pattern.compile("(?i)\\b(?:href|src|action)\\s*=\\s*(?:[\"']\\s*)?([^\"'\\s>]*)$");
    private static final Pattern NOT_ENCODED = Pattern.compile("[^\\w%+.~*!()-]+");
    private static final int LOOK_BACK = 2048;

    /** @param before the template's text in front of the placeholder */
    static Escaping at(TemplateType type, String field, CharSequence before) {
        if (LINK_FIELD.matcher(field).matches()) {
            return before.length() == 0 ? URL_START : URL_PART;
        }
        if (field.equals("subject")) {
            return type.html() ? HTML_SUBJECT : SUBJECT;
        }
        if (!type.html()) {
            return NONE;
        }
        Matcher link =
                OPEN_LINK_ATTRIBUTE.matcher(before).region(Math.max(0, before.length() - LOOK_BACK), before.length());
        if (link.find()) {
            return link.group(1).isEmpty() ? URL_START : URL_PART;
        }
        return HTML;
    }

    /** As for a plain value, but what a Liquid filter has escaped for this place is not escaped again. */
    String apply(Fragment value) {
        String text = value.text();
        boolean encodesLink = this == URL_PART
                || (this == URL_START && !WEB_ADDRESS.matcher(text).matches());
        return switch (value.kind()) {
            case TEMPLATE, VALUE -> apply(text);
            case LINE_BREAK -> this == HTML ? text : apply(text);
            case HTML_ESCAPED -> apply(this == HTML || encodesLink ? HtmlEntities.unescape(text) : text);
            case URL_ENCODED ->
                encodesLink ? NOT_ENCODED.matcher(text).replaceAll(rest -> URL_PART.apply(rest.group())) : apply(text);
        };
    }

    String apply(String value) {
        return switch (this) {
            case NONE -> value;
            case HTML -> Encode.forHtml(value);
            case SUBJECT -> value.replaceAll("\\R", " ");
            case HTML_SUBJECT -> SUBJECT.apply(value).replace("<", "&lt;").replace(">", "&gt;");
            case URL_PART -> Encode.forUriComponent(value);
            case URL_START -> WEB_ADDRESS.matcher(value).matches() ? value : URL_PART.apply(value);
        };
    }
}
