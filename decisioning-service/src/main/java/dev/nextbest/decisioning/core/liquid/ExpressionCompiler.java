package dev.nextbest.decisioning.core.liquid;

import dev.nextbest.common.text.Text;
import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import liquid.parser.v4.LiquidLexer;
import liquid.parser.v4.LiquidParser;
import org.jspecify.annotations.Nullable;

/** Turns liqp's parse trees into expressions. */
record ExpressionCompiler(TemplateNames names) {
    private static final int MAX_DIGITS = 50;
    private static final Pattern BACKSLASH = Pattern.compile("\\\\(u\\p{XDigit}{4}|.)");

    record Constant(@Nullable Object value) implements LiquidExpression {
        @Override
        public @Nullable Object evaluate(RenderState state) {
            return value;
        }
    }

    LiquidExpression expression(LiquidParser.ExprContext tree) {
        if (tree instanceof LiquidParser.Expr_termContext single) {
            return term(single.term());
        }
        LiquidExpression left = expression(tree.getRuleContext(LiquidParser.ExprContext.class, 0));
        LiquidExpression right = expression(tree.getRuleContext(LiquidParser.ExprContext.class, 1));
        String operator = tree.getChild(1).getText();
        if (tree instanceof LiquidParser.Expr_logicContext) {
            boolean decisive = operator.equals("or");
            return state -> {
                state.budget().steps(1);
                return LiquidValues.isTruthy(left.evaluate(state)) == decisive
                        ? decisive
                        : LiquidValues.isTruthy(right.evaluate(state));
            };
        }
        return state -> LiquidOperators.in(state).test(left.evaluate(state), operator, right.evaluate(state));
    }

    LiquidExpression term(LiquidParser.TermContext tree) {
        String text = tree.getText();
        return switch (tree.getStart().getType()) {
            case LiquidLexer.OPar -> throw parentheses();
            case LiquidLexer.Str -> new Constant(string(text));
            case LiquidLexer.LongNum, LiquidLexer.DoubleNum -> new Constant(number(text));
            case LiquidLexer.True, LiquidLexer.False -> new Constant(Boolean.valueOf(text));
            case LiquidLexer.Nil -> new Constant(null);
            case LiquidLexer.Empty -> new Constant(LiquidValues.Keyword.EMPTY);
            case LiquidLexer.Blank -> new Constant(LiquidValues.Keyword.BLANK);
            default -> lookup(((LiquidParser.Term_lookupContext) tree).lookup());
        };
    }

    private LiquidExpression lookup(LiquidParser.LookupContext tree) {
        VariableLookup lookup;
        if (tree instanceof LiquidParser.Lookup_id_indexesContext path) {
            lookup = VariableLookup.of(
                    AsciiNames.decode(path.id().getText()),
                    path.index().stream().map(this::step).toList());
        } else if (tree instanceof LiquidParser.Lookup_StrContext quoted) {
            lookup = VariableLookup.of(string(quoted.Str().getText()), List.of());
        } else {
            throw new LiquidException("To read a field whose name is in a variable, write customer[name].");
        }
        lookup.field().ifPresent(field -> names.read(lookup.bare().written(), field));
        return lookup;
    }

    private LiquidExpression step(LiquidParser.IndexContext tree) {
        return tree.Dot() == null
                ? expression(tree.expr())
                : new Constant(AsciiNames.decode(tree.id2().getText()));
    }

    LiquidExpression filtered(LiquidExpression input, LiquidParser.FilterContext tree) {
        LiquidFilter filter = LiquidFilter.named(AsciiNames.decode(tree.Id().getText()));
        List<LiquidExpression> arguments = tree.params() == null
                ? List.of()
                : tree.params().param_expr().stream()
                        .map(argument -> argument(filter, argument))
                        .toList();
        return filter.call(input, arguments);
    }

    private LiquidExpression argument(LiquidFilter filter, LiquidParser.Param_exprContext tree) {
        if (tree instanceof LiquidParser.Param_expr_key_valueContext option
                && !(filter.name().equals("default") && option.id2().getText().equals("allow_false"))) {
            throw new LiquidException("The filter %s has no option %s."
                    .formatted(
                            filter.name(),
                            Text.quote(AsciiNames.decode(option.id2().getText()))));
        }
        return expression(tree.getRuleContext(LiquidParser.ExprContext.class, 0));
    }

    static LiquidExpression range(LiquidExpression first, LiquidExpression last) {
        return state -> {
            long from = (long) state.values().number(first.evaluate(state));
            int size = (int) Math.max(0, state.values().number(last.evaluate(state)) - (double) from + 1);
            return LiquidValues.view(size, index -> BigDecimal.valueOf(from).add(BigDecimal.valueOf(index)));
        };
    }

    static LiquidException parentheses() {
        return new LiquidException(
                "Parentheses only make a range, such as (1..3). To group conditions, nest the tags.");
    }

    private static BigDecimal number(String text) {
        if (text.length() > MAX_DIGITS) {
            throw LiquidException.overLimit("A number has", MAX_DIGITS, "digits");
        }
        return new BigDecimal(text);
    }

    private static String string(String quoted) {
        return BACKSLASH
                .matcher(AsciiNames.decode(quoted.substring(1, quoted.length() - 1)))
                .replaceAll(escape -> Matcher.quoteReplacement(unescape(escape.group(1))));
    }

    private static String unescape(String code) {
        return switch (code) {
            case "n" -> "\n";
            case "r" -> "\r";
            case "t" -> "\t";
            default -> code.length() == 5 ? Character.toString(Integer.parseInt(code.substring(1), 16)) : code;
        };
    }
}
