package dev.nextbest.decisioning.catalog.offering.creative;

import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.core.liquid.Fragment;
import dev.nextbest.decisioning.core.liquid.RenderBudget;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Joins a Liquid template's output, and escapes each value for the place where it has come to stand. The place follows from
 * the text that was written and not from the template, so no branch, loop or capture can hide the start of a link.
 */
final class EscapedOutput {
    private static final Pattern LINK_ATTRIBUTE = Pattern.compile("(?i)\\b(?:href|src|action)$");
    private static final int LONGEST_ATTRIBUTE = "action".length();
    private static final Pattern HARMLESS_SCHEME = Pattern.compile("(?i)https?|mailto|tel|sms");

    /** Where the output ends. */
    private enum Place {
        OUTSIDE_LINK,
        /** After the equals sign of a link's attribute. */
        BEFORE_LINK,
        LINK_START,
        /** In a link that so far could be the name of a scheme. */
        SCHEME,
        LINK_REST
    }

    /** What ends a link. */
    private enum Delimiter {
        END_OF_FIELD,
        SINGLE_QUOTE,
        DOUBLE_QUOTE,
        WHITESPACE;

        boolean is(char c) {
            return switch (this) {
                case END_OF_FIELD -> false;
                case SINGLE_QUOTE -> c == '\'';
                case DOUBLE_QUOTE -> c == '"';
                case WHITESPACE -> " \t\n\f\r>".indexOf(c) >= 0;
            };
        }
    }

    private final StringBuilder text = new StringBuilder();
    private final Escaping outsideLinks;
    private Place place = Place.OUTSIDE_LINK;
    private Delimiter delimiter = Delimiter.END_OF_FIELD;
    private int linkStart;
    private boolean valueInLink;

    /** The end of the author's last word outside links, or 0 if more than whitespace has followed it. */
    private int wordEnd;

    private EscapedOutput(Escaping start) {
        this.outsideLinks = start;
        if (start == Escaping.URL_START) {
            openLink(Delimiter.END_OF_FIELD);
        }
    }

    /** @param start how a value at the very start of the field would be escaped */
    static String of(List<Fragment> fragments, Escaping start, RenderBudget budget) {
        EscapedOutput output = new EscapedOutput(start);
        for (Fragment fragment : fragments) {
            int before = output.text.length();
            output.add(fragment);
            budget.output(output.text.length() - before);
        }
        return output.text.toString();
    }

    private void add(Fragment fragment) {
        if (fragment.kind() != Fragment.Kind.TEMPLATE) {
            // A filter can make a NUL or half a surrogate pair.
            addValue(new Fragment(fragment.kind(), Text.storable(fragment.text())));
        } else if (outsideLinks == Escaping.HTML || outsideLinks == Escaping.URL_START) {
            addMarkup(fragment.text());
        } else {
            text.append(fragment.text());
        }
    }

    private void addValue(Fragment value) {
        if (place == Place.BEFORE_LINK) {
            openLink(Delimiter.WHITESPACE);
        }
        wordEnd = 0;
        if (place == Place.OUTSIDE_LINK) {
            text.append(outsideLinks.apply(value));
            return;
        }
        String escaped = (place == Place.LINK_START ? Escaping.URL_START : Escaping.URL_PART).apply(value);
        valueInLink = true;
        for (int i = 0; i < escaped.length(); i++) {
            advanceInLink(escaped.charAt(i));
            text.append(escaped.charAt(i));
        }
    }

    private void addMarkup(String markup) {
        int position = 0;
        while (position < markup.length()) {
            position = place == Place.OUTSIDE_LINK ? copyToEqualsSign(markup, position) : position;
            if (position < markup.length()) {
                addMarkup(markup.charAt(position++));
            }
        }
    }

    /** Only an equals sign can open a link, so most of a mail is copied without a look at each character. */
    private int copyToEqualsSign(String markup, int start) {
        int sign = markup.indexOf('=', start);
        String run = markup.substring(start, sign < 0 ? markup.length() : sign);
        wordEnd = run.isBlank() ? wordEnd : text.length() + run.stripTrailing().length();
        text.append(run);
        return start + run.length();
    }

    private void addMarkup(char c) {
        if (c == ':' && place == Place.SCHEME && valueInLink && !endsInHarmlessScheme()) {
            text.append("%3A");
            place = Place.LINK_REST;
            return;
        }
        advance(c);
        text.append(c);
        wordEnd = 0;
    }

    private void advance(char c) {
        if (place == Place.OUTSIDE_LINK) {
            place = c == '=' && followsLinkAttribute() ? Place.BEFORE_LINK : place;
        } else if (place != Place.BEFORE_LINK) {
            advanceInLink(c);
        } else if (c == '"' || c == '\'') {
            openLink(c == '"' ? Delimiter.DOUBLE_QUOTE : Delimiter.SINGLE_QUOTE);
        } else if (c > ' ') {
            openLink(Delimiter.WHITESPACE);
            advanceInLink(c);
        }
    }

    /** A browser passes over whitespace in front of a link, and over tabs and line breaks anywhere in it. */
    private void advanceInLink(char c) {
        if (delimiter.is(c)) {
            place = Place.OUTSIDE_LINK;
        } else if (c > ' ' && place != Place.LINK_REST) {
            linkStart = place == Place.LINK_START ? text.length() : linkStart;
            place = Character.isLetterOrDigit(c) || c == '+' || c == '-' || c == '.' ? Place.SCHEME : Place.LINK_REST;
        }
    }

    private void openLink(Delimiter until) {
        place = Place.LINK_START;
        delimiter = until;
        valueInLink = false;
    }

    private boolean followsLinkAttribute() {
        return LINK_ATTRIBUTE
                .matcher(text)
                .region(Math.max(0, wordEnd - LONGEST_ATTRIBUTE), wordEnd)
                .useTransparentBounds(true)
                .find();
    }

    private boolean endsInHarmlessScheme() {
        return HARMLESS_SCHEME.matcher(text).region(linkStart, text.length()).matches();
    }
}
