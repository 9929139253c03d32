package dev.nextbest.decisioning.core.liquid;

import dev.nextbest.common.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts a template into texts and tags, and applies {@code raw}, {@code liquid} and whitespace control. */
final class TagScanner {
    /** The name of a piece that is no tag. An output is the tag {@code echo}. */
    static final String TEXT = "";

    private static final int MAX_TAGS = 2000;
    private static final Pattern OPENING = Pattern.compile("\\{[{%]");
    private static final Pattern END_OF_RAW = Pattern.compile("\\{%-?\\s*+endraw\\s*+-?%}");
    private static final Pattern END_OF_COMMENT = Pattern.compile("\\{%-?\\s*+endcomment\\s*+-?%}");
    private static final Pattern NAME = Pattern.compile("#|\\w+");

    /** @param content the text, or what follows the tag's name */
    record Piece(String name, String content, int line) {}

    private final String source;
    private final List<Piece> pieces = new ArrayList<>();
    private int position;
    private int line = 1;
    private int tags;

    private TagScanner(String source) {
        this.source = source;
    }

    static List<Piece> scan(String source) {
        TagScanner scanner = new TagScanner(source);
        try {
            scanner.scanAll();
        } catch (LiquidException e) {
            throw e.at("line " + scanner.line);
        }
        return scanner.pieces;
    }

    private void scanAll() {
        Matcher opening = OPENING.matcher(source);
        while (opening.find(position)) {
            addText(opening.start(), source.startsWith("-", opening.end()));
            if (opening.group().equals("{{")) {
                scanOutput();
            } else {
                scanTag();
            }
        }
        addText(source.length(), false);
    }

    private void addText(int end, boolean trimEnd) {
        String text = source.substring(position, end);
        text = source.startsWith("-", position - 3) ? text.stripLeading() : text;
        pieces.add(new Piece(TEXT, trimEnd ? text.stripTrailing() : text, line));
        advanceTo(end);
    }

    private void scanOutput() {
        int end = endOfOutput();
        String content = inside(end);
        if (content.stripLeading().startsWith("#") || content.stripLeading().startsWith("/")) {
            throw new LiquidException(Text.quote("{{" + content + "}}")
                    + " is Handlebars. Write {% if x %}...{% endif %} or {% for x in list %}...{% endfor %}.");
        }
        add(new Piece("echo", content, line));
        advanceTo(end + 2);
    }

    /** Braces in quotes do not end an output. */
    private int endOfOutput() {
        char quote = 0;
        for (int i = position + 2; i < source.length(); i++) {
            char c = source.charAt(i);
            if (quote == 0 && source.startsWith("}}", i)) {
                return i;
            } else if (quote == 0) {
                quote = c == '"' || c == '\'' ? c : 0;
            } else if (c == '\\') {
                i++;
            } else if (c == quote) {
                quote = 0;
            }
        }
        throw new LiquidException(quote == 0 ? "{{ is not closed with }}." : "A quotation mark is not closed.");
    }

    private void scanTag() {
        int end = source.indexOf("%}", position + 2);
        if (end < 0) {
            throw new LiquidException("{% is not closed with %}.");
        }
        Piece tag = tag(inside(end), line);
        advanceTo(end + 2);
        switch (tag.name()) {
            case "raw" -> add(new Piece(TEXT, skipTo(END_OF_RAW, "raw"), line));
            case "comment" -> skipTo(END_OF_COMMENT, "comment");
            case "liquid" -> addLines(tag);
            default -> add(tag);
        }
    }

    private void addLines(Piece liquid) {
        int number = liquid.line();
        boolean inComment = false;
        for (String text : liquid.content().lines().map(String::strip).toList()) {
            if (text.equals("comment") || (inComment && text.equals("endcomment"))) {
                inComment = text.equals("comment");
            } else if (!inComment && !text.isEmpty()) {
                add(tag(text, number));
            }
            number++;
        }
        if (inComment) {
            throw notClosed("comment");
        }
    }

    private static Piece tag(String content, int line) {
        String text = content.strip();
        Matcher name = NAME.matcher(text);
        if (!name.lookingAt()) {
            throw new LiquidException("A tag must start with its name, such as if or for.");
        }
        return new Piece(name.group(), text.substring(name.end()), line);
    }

    private String skipTo(Pattern endTag, String name) {
        Matcher end = endTag.matcher(source);
        if (!end.find(position)) {
            throw notClosed(name);
        }
        String skipped = source.substring(position, end.start());
        advanceTo(end.end());
        return skipped;
    }

    static LiquidException notClosed(String name) {
        return new LiquidException("{% " + name + " %} is not closed with {% end" + name + " %}.");
    }

    /** Between the delimiters, without the dashes of whitespace control. */
    private String inside(int end) {
        String content = source.substring(position + 2, end);
        content = content.startsWith("-") ? content.substring(1) : content;
        return content.endsWith("-") ? content.substring(0, content.length() - 1) : content;
    }

    private void add(Piece tag) {
        if (++tags > MAX_TAGS) {
            throw LiquidException.overLimit("The template has", MAX_TAGS, "tags and outputs");
        }
        pieces.add(tag);
    }

    private void advanceTo(int end) {
        for (; position < end; position++) {
            line += source.charAt(position) == '\n' ? 1 : 0;
        }
    }
}
