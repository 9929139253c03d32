package dev.nextbest.ai.rule;

import dev.nextbest.ai.analysis.AnalyzerSettings.RuleOperator;
import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What a list of operators in the settings allows. */
record AllowedOperators(List<RuleOperator> listed) {
    private static final Map<String, RuleOperator> ALIASES = Map.of(
            "eq", RuleOperator.EQUALS,
            "=", RuleOperator.EQUALS,
            "==", RuleOperator.EQUALS,
            "not_equals", RuleOperator.NEQ,
            "!=", RuleOperator.NEQ,
            ">", RuleOperator.GT,
            ">=", RuleOperator.GTE,
            "<", RuleOperator.LT,
            "<=", RuleOperator.LTE);

    static Optional<RuleOperator> named(String name) {
        return Stream.of(RuleOperator.values())
                .filter(operator -> operator.name().equalsIgnoreCase(name))
                .findFirst()
                .or(() -> Optional.ofNullable(ALIASES.get(name)));
    }

    /** The settings' default is older than some operators, so each of those comes with the one that it refines. */
    boolean allows(RuleOperator operator) {
        return listed.contains(operator)
                || listed.contains(
                        switch (operator) {
                            case IS_EMPTY, NOT_EMPTY, ANNIVERSARY -> RuleOperator.EQUALS;
                            case STARTS_WITH, ENDS_WITH, ANY -> RuleOperator.CONTAINS;
                            case HAS_ANY, HAS_ALL, HAS_NONE -> RuleOperator.IN;
                            default -> operator;
                        });
    }

    List<RuleOperator> all() {
        return Stream.of(RuleOperator.values()).filter(this::allows).toList();
    }

    /** The operator that this one denies. */
    static Optional<RuleOperator> positiveOf(RuleOperator operator) {
        return Optional.ofNullable(
                switch (operator) {
                    case NEQ -> RuleOperator.EQUALS;
                    case NOT_IN -> RuleOperator.IN;
                    case NOT_CONTAINS -> RuleOperator.CONTAINS;
                    case NOT_EXISTS -> RuleOperator.EXISTS;
                    case HAS_NONE -> RuleOperator.HAS_ANY;
                    case IS_EMPTY -> RuleOperator.NOT_EMPTY;
                    default -> null;
                });
    }

    static String inWords(RuleOperator operator) {
        return switch (operator) {
            case EQUALS -> "is";
            case NEQ -> "is not";
            case GT -> "more than";
            case LT -> "less than";
            case GTE -> "at least";
            case LTE -> "at most";
            case IN -> "is one of";
            case NOT_IN -> "is none of";
            case NOT_CONTAINS -> "does not contain";
            case EXISTS -> "has a value";
            case NOT_EXISTS -> "has no value";
            case NOT_EMPTY -> "is not empty";
            case ANY -> "has an item that";
            default -> Text.lower(operator).replace('_', ' ');
        };
    }
}
