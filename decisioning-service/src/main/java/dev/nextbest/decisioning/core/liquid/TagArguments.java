package dev.nextbest.decisioning.core.liquid;

import dev.nextbest.common.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import liqp.org.antlr.v4.runtime.BaseErrorListener;
import liqp.org.antlr.v4.runtime.CharStreams;
import liqp.org.antlr.v4.runtime.CommonTokenStream;
import liqp.org.antlr.v4.runtime.RecognitionException;
import liqp.org.antlr.v4.runtime.Recognizer;
import liqp.org.antlr.v4.runtime.Token;
import liqp.org.antlr.v4.runtime.atn.PredictionMode;
import liquid.parser.v4.LiquidLexer;
import liquid.parser.v4.LiquidParser;

/** Reads what stands in one tag with liqp's grammar. A tag at a time keeps the parser's time and stack small. */
final class TagArguments {
    private static final int MAX_LENGTH = 10_000;
    private static final int MAX_TOKENS = 200;
    private static final int MAX_BRACKETS = 10;
    private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{N}_-]{0,254}");

    private final String content;
    private final ExpressionCompiler compiler;
    private final CommonTokenStream tokens;
    private final LiquidParser parser;

    TagArguments(String content, ExpressionCompiler compiler) {
        if (content.length() > MAX_LENGTH) {
            throw LiquidException.overLimit("A tag has", MAX_LENGTH, "characters");
        }
        this.content = content.strip();
        this.compiler = compiler;
        // The braces put the lexer into its mode for tags.
        LiquidLexer lexer = new LiquidLexer(CharStreams.fromString("{{ " + AsciiNames.encode(this.content) + " "));
        this.tokens = new CommonTokenStream(lexer);
        this.parser = new LiquidParser(tokens);
        parser.getInterpreter().setPredictionMode(PredictionMode.SLL);
        failOnError(lexer);
        failOnError(parser);
        checkSize();
        tokens.consume();
    }

    private void failOnError(Recognizer<?, ?> recognizer) {
        recognizer.removeErrorListeners();
        recognizer.addErrorListener(new BaseErrorListener() {
            @Override
            public void syntaxError(
                    Recognizer<?, ?> source,
                    Object symbol,
                    int line,
                    int column,
                    String message,
                    RecognitionException cause) {
                throw symbol instanceof Token token
                        ? unexpected(token)
                        : invalid("it has a character that cannot stand there");
            }
        });
    }

    private void checkSize() {
        tokens.fill();
        int count = 0;
        int depth = 0;
        for (Token token : tokens.getTokens().subList(1, tokens.size() - 1)) {
            if (token.getChannel() == Token.DEFAULT_CHANNEL && ++count > MAX_TOKENS) {
                throw LiquidException.overLimit("A tag has", MAX_TOKENS, "names, values and operators");
            }
            depth += token.getType() == LiquidLexer.OBr || token.getType() == LiquidLexer.OPar ? 1 : 0;
            depth -= token.getType() == LiquidLexer.CBr || token.getType() == LiquidLexer.CPar ? 1 : 0;
            if (depth > MAX_BRACKETS) {
                throw LiquidException.overLimit("Brackets are nested", MAX_BRACKETS, "deep");
            }
        }
    }

    /** A name that the tag defines, with or without quotes. */
    String name() {
        Token token = tokens.LT(1);
        String text = AsciiNames.decode(token.getText());
        String name = token.getType() == LiquidLexer.Str ? text.substring(1, text.length() - 1) : text;
        if (!NAME.matcher(name).matches()) {
            throw unexpected(token);
        }
        tokens.consume();
        return name;
    }

    LiquidExpression term() {
        return compiler.term(start().term());
    }

    LiquidExpression expression() {
        if (!accept("(")) {
            return compiler.expression(start().expr());
        }
        LiquidExpression first = term();
        if (!accept("..")) {
            throw ExpressionCompiler.parentheses();
        }
        LiquidExpression last = term();
        expect(")");
        return ExpressionCompiler.range(first, last);
    }

    LiquidExpression filteredToEnd() {
        LiquidExpression value = expression();
        while (tokens.LA(1) == LiquidLexer.Pipe) {
            value = compiler.filtered(value, start().filter());
        }
        expectEnd();
        return value;
    }

    List<LiquidExpression> alternativesToEnd() {
        List<LiquidExpression> values = new ArrayList<>();
        do {
            values.add(term());
        } while (accept(",") || accept("or"));
        expectEnd();
        return values;
    }

    boolean accept(String text) {
        boolean found = tokens.LT(1).getText().equals(text);
        if (found) {
            tokens.consume();
        }
        return found;
    }

    void expect(String text) {
        if (!accept(text)) {
            throw invalid(Text.quote(text) + " is missing");
        }
    }

    boolean atEnd() {
        return tokens.LA(1) == Token.EOF;
    }

    void expectEnd() {
        if (!atEnd()) {
            throw unexpected(tokens.LT(1));
        }
    }

    int position() {
        return tokens.index();
    }

    /** What has been read since that position, without the spaces. */
    String textFrom(int position) {
        return tokens.getTokens().subList(position, position()).stream()
                .filter(token -> token.getChannel() == Token.DEFAULT_CHANNEL)
                .map(Token::getText)
                .collect(Collectors.joining());
    }

    /** ANTLR would take the state in which the last rule ended for the caller of the next. */
    private LiquidParser start() {
        parser.setState(-1);
        return parser;
    }

    private LiquidException unexpected(Token token) {
        return invalid(
                token.getType() == Token.EOF
                        ? "it ends too early"
                        : Text.quote(AsciiNames.decode(token.getText())) + " is not expected");
    }

    private LiquidException invalid(String cause) {
        return new LiquidException(Text.quote(content) + " is not valid Liquid: " + cause + ".");
    }
}
