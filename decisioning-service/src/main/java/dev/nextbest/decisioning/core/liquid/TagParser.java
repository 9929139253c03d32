package dev.nextbest.decisioning.core.liquid;

import dev.nextbest.common.text.Text;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Puts a template's tags together into statements. */
final class TagParser {
    private static final int MAX_DEPTH = 20;
    private static final Pattern CLOSING = Pattern.compile("else|elsif|when|end\\w*");

    private record Branch(Predicate<RenderState> condition, LiquidStatement body) {}

    private record When(List<LiquidExpression> values, LiquidStatement body) {}

    private final Deque<TagScanner.Piece> rest;
    private final TemplateNames names;
    private int depth;
    private int line = 1;

    TagParser(List<TagScanner.Piece> pieces, TemplateNames names) {
        this.rest = new ArrayDeque<>(pieces);
        this.names = names;
    }

    LiquidStatement template() {
        try {
            LiquidStatement body = block();
            if (!rest.isEmpty()) {
                throw new LiquidException("{% " + take().name() + " %} has no tag that it belongs to.");
            }
            return body;
        } catch (LiquidException e) {
            throw e.at("line " + line);
        }
    }

    /** Up to the next tag that ends or divides a block. */
    private LiquidStatement block() {
        if (depth++ > MAX_DEPTH) {
            throw LiquidException.overLimit("Tags are nested", MAX_DEPTH, "deep");
        }
        List<LiquidStatement> statements = new ArrayList<>();
        while (!rest.isEmpty() && !CLOSING.matcher(rest.element().name()).matches()) {
            statements.add(statement(take()));
        }
        depth--;
        return LiquidStatement.sequence(statements.stream()
                .filter(each -> !each.equals(LiquidStatement.NOTHING))
                .toList());
    }

    private LiquidStatement statement(TagScanner.Piece tag) {
        return switch (tag.name()) {
            case TagScanner.TEXT -> text(tag.content());
            case "#" -> LiquidStatement.NOTHING;
            case "echo" -> echo(tag);
            case "assign" -> assign(arguments(tag));
            case "capture" -> capture(tag);
            case "if", "unless" -> conditional(tag);
            case "case" -> selection(tag);
            case "for", "tablerow" -> loop(tag);
            case "break" -> state -> LiquidStatement.Control.BREAK;
            case "continue" -> state -> LiquidStatement.Control.CONTINUE;
            case "cycle" -> cycle(arguments(tag));
            case "increment", "decrement" -> counter(tag);
            case "include", "include_relative", "render", "layout" ->
                throw new LiquidException(
                        "{% " + tag.name() + " %} is not available, as there are no files. Put the text in its place.");
            default -> throw new LiquidException("There is no tag " + Text.quote(tag.name()) + ".");
        };
    }

    private static LiquidStatement text(String text) {
        return text.isEmpty() ? LiquidStatement.NOTHING : LiquidStatement.of(state -> state.writeMarkup(text));
    }

    private LiquidStatement echo(TagScanner.Piece tag) {
        LiquidExpression value = arguments(tag).filteredToEnd();
        return LiquidStatement.of(state -> state.print(value.evaluate(state)));
    }

    private LiquidStatement assign(TagArguments arguments) {
        String name = arguments.name();
        arguments.expect("=");
        LiquidExpression value = arguments.filteredToEnd();
        names.assigned(name);
        return LiquidStatement.of(state -> state.assign(name, value.evaluate(state)));
    }

    private LiquidStatement capture(TagScanner.Piece tag) {
        String name = definedName(tag);
        LiquidStatement body = block();
        close(tag);
        return state -> state.capture(name, body);
    }

    private LiquidStatement conditional(TagScanner.Piece tag) {
        List<Branch> branches = new ArrayList<>(List.of(branch(tag)));
        while (nextIs("elsif")) {
            branches.add(branch(take()));
        }
        LiquidStatement otherwise = otherwiseAndClose(tag);
        return state -> {
            for (Branch branch : branches) {
                state.budget().steps(1);
                if (branch.condition().test(state)) {
                    return branch.body().run(state);
                }
            }
            return otherwise.run(state);
        };
    }

    private Branch branch(TagScanner.Piece tag) {
        LiquidExpression condition = arguments(tag).filteredToEnd();
        boolean wanted = !tag.name().equals("unless");
        return new Branch(state -> LiquidValues.isTruthy(condition.evaluate(state)) == wanted, block());
    }

    private LiquidStatement selection(TagScanner.Piece tag) {
        LiquidExpression subject = arguments(tag).filteredToEnd();
        // Liquid leaves out what stands before the first when.
        block();
        List<When> cases = new ArrayList<>();
        while (nextIs("when")) {
            cases.add(new When(arguments(take()).alternativesToEnd(), block()));
        }
        LiquidStatement otherwise = otherwiseAndClose(tag);
        return state -> {
            List<LiquidStatement> matching = matching(cases, subject.evaluate(state), state);
            return (matching.isEmpty() ? otherwise : LiquidStatement.sequence(matching)).run(state);
        };
    }

    private static List<LiquidStatement> matching(List<When> cases, @Nullable Object subject, RenderState state) {
        LiquidOperators operators = LiquidOperators.in(state);
        return cases.stream()
                .filter(when ->
                        when.values().stream().anyMatch(value -> operators.areEqual(subject, value.evaluate(state))))
                .map(When::body)
                .toList();
    }

    private LiquidStatement loop(TagScanner.Piece tag) {
        LiquidLoop.Header header =
                LiquidLoop.Header.parse(arguments(tag), tag.name().equals("tablerow"));
        LiquidStatement body = names.inLoop(header.variable(), header.loopName(), this::block);
        return new LiquidLoop(header, body, otherwiseAndClose(tag));
    }

    private static LiquidStatement cycle(TagArguments arguments) {
        LiquidExpression first = arguments.term();
        boolean grouped = arguments.accept(":");
        int start = grouped ? arguments.position() : 0;
        List<LiquidExpression> values = new ArrayList<>(grouped ? List.of() : List.of(first));
        if (grouped || arguments.accept(",")) {
            values.addAll(arguments.alternativesToEnd());
        }
        arguments.expectEnd();
        String written = arguments.textFrom(start);
        return LiquidStatement.of(state -> {
            String key = "cycle " + written + state.values().text(grouped ? first.evaluate(state) : null);
            state.budget().characters(key.length());
            int turn = state.counters().merge(key, 1, Integer::sum) - 1;
            state.print(values.get(turn % values.size()).evaluate(state));
        });
    }

    /** An increment prints the counter before the change, and a decrement after it. */
    private LiquidStatement counter(TagScanner.Piece tag) {
        String key = "increment " + definedName(tag);
        int change = tag.name().equals("increment") ? 1 : -1;
        return LiquidStatement.of(state -> {
            int after = state.counters().merge(key, change, Integer::sum);
            state.print(BigDecimal.valueOf(Math.min(after, after - change)));
        });
    }

    private String definedName(TagScanner.Piece tag) {
        TagArguments arguments = arguments(tag);
        String name = arguments.name();
        arguments.expectEnd();
        names.assigned(name);
        return name;
    }

    private LiquidStatement otherwiseAndClose(TagScanner.Piece opening) {
        LiquidStatement otherwise = LiquidStatement.NOTHING;
        if (nextIs("else")) {
            if (!take().content().isBlank()) {
                throw new LiquidException("{% else %} takes no condition. Write {% elsif ... %}.");
            }
            otherwise = block();
        }
        close(opening);
        return otherwise;
    }

    private void close(TagScanner.Piece opening) {
        if (!nextIs("end" + opening.name())) {
            line = opening.line();
            throw TagScanner.notClosed(opening.name());
        }
        take();
    }

    private TagArguments arguments(TagScanner.Piece tag) {
        return new TagArguments(tag.content(), new ExpressionCompiler(names));
    }

    private boolean nextIs(String name) {
        return !rest.isEmpty() && rest.element().name().equals(name);
    }

    private TagScanner.Piece take() {
        TagScanner.Piece piece = rest.remove();
        line = piece.line();
        return piece;
    }
}
