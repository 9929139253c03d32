package dev.nextbest.decisioning.catalog.offering.creative;

import dev.nextbest.common.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds in a creative's content what other template languages would fill in, and its own leaves as it is. */
final class ForeignSyntax {
    private static final int MAX_WARNINGS = 20;
    private static final String USE_LIQUID = "Set templateEngine to \"liquid\"";
    private static final String USE_BRACES =
            "Write a field as {{name}}, unless the program that sends the content fills it in.";

    private enum Syntax {
        LIQUID_TAG("\\{%[^{}]{1,200}%}", "is a Liquid tag, and goes out as it is. " + USE_LIQUID + "."),
        LIQUID_FILTER(
                "\\{\\{[^{}|]{1,200}\\|[^{}]{1,200}}}",
                "has a Liquid filter, and goes out as it is. " + USE_LIQUID + "."),
        HANDLEBARS(
                "\\{\\{~? {0,9}[#/^>!][^{}]{0,200}}}|\\{\\{\\{[^{}]{1,200}}}}",
                "is Handlebars, which is not understood. " + USE_LIQUID
                        + ", and write {{ name }}, {% if x %}...{% endif %} or {% for x in list %}...{% endfor %}."),
        /** Digits alone are the numbered parameters of WhatsApp. */
        NO_PLACEHOLDER(
                "\\{\\{(?! {0,99}(?:" + PlaceholderContent.NAME + "|\\d{1,3}) {0,99}}}|~? {0,9}[#/^>!])[^{}|]{1,200}}}",
                "is no placeholder, and goes out as it is. Write a field as {{first_name}}. For more: " + USE_LIQUID
                        + "."),
        MERGE_TAG(
                "\\*\\|[^|*\\n]{1,80}\\|\\*|%%[\\p{L}_=\\[][^%\\n]{0,200}%%|%(?!\\p{XDigit}{2})[A-Z_]{3,40}%"
                        + "|%recipient\\.\\w{1,80}%|<%=[^%]{1,200}%>|\\[\\[ ?\\p{L}[\\w.]{0,80} ?]]|\\{![\\w.]{1,80}}",
                "is a merge tag of another program, and goes out as it is. " + USE_BRACES),
        INTERPOLATION(
                "[$#]\\{ ?[\\p{L}_][^{}\\n]{0,200}}",
                "is a placeholder of another program, and its first character or all of it goes out as it is. "
                        + USE_BRACES),
        NUMBERED_PARAMETER(
                "\\{\\{\\d{1,3}}}", "prints only the number. To keep it, put it between {% raw %} and {% endraw %}."),
        SINGLE_BRACES(
                "\\{(?<![{$#]\\{)" + PlaceholderContent.NAME + "}",
                "goes out as it is, since Liquid has no single braces. Write a field as {{name}}.");

        private final Pattern pattern;
        private final String advice;

        Syntax(String pattern, String advice) {
            this.pattern = Pattern.compile(pattern);
            this.advice = advice;
        }
    }

    private static final List<Syntax> WITH_PLACEHOLDERS = List.of(
            Syntax.LIQUID_TAG,
            Syntax.LIQUID_FILTER,
            Syntax.HANDLEBARS,
            Syntax.NO_PLACEHOLDER,
            Syntax.MERGE_TAG,
            Syntax.INTERPOLATION);
    private static final List<Syntax> WITH_LIQUID =
            List.of(Syntax.MERGE_TAG, Syntax.INTERPOLATION, Syntax.NUMBERED_PARAMETER, Syntax.SINGLE_BRACES);
    private static final Pattern RAW = Pattern.compile("(?s)\\{%-?\\s*+raw\\b.*?(?:endraw|\\z)");
    private static final Pattern CODE_TAG = Pattern.compile("(?i)<(/?)(?:style|script)\\b");

    private final boolean liquid;
    private final List<String> warnings = new ArrayList<>();

    ForeignSyntax(Creative creative) {
        this.liquid = creative.templateEngine() != null;
    }

    /** Gives one warning for each kind of syntax in the string. */
    void lookIn(ContentText source) {
        // What stands in a raw tag is meant to go out as it is.
        String text = liquid ? RAW.matcher(source.text()).replaceAll("") : source.text();
        String prose = withoutCode(text);
        for (Syntax syntax : liquid ? WITH_LIQUID : WITH_PLACEHOLDERS) {
            boolean alsoCode = syntax == Syntax.INTERPOLATION || syntax == Syntax.SINGLE_BRACES;
            Matcher found = syntax.pattern.matcher(alsoCode ? prose : text);
            if (warnings.size() < MAX_WARNINGS && found.find()) {
                warnings.add("%s: %s %s".formatted(source.path(), Text.quote(found.group()), syntax.advice));
            }
        }
    }

    List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** Without styles and scripts, which have braces of their own. */
    static String withoutCode(String text) {
        StringBuilder prose = new StringBuilder();
        int start = 0;
        boolean inCode = false;
        for (Matcher tag = CODE_TAG.matcher(text); tag.find(); start = tag.end()) {
            prose.append(text, start, inCode ? start : tag.start());
            inCode = tag.group(1).isEmpty();
        }
        return prose.append(text, start, inCode ? start : text.length()).toString();
    }
}
