package dev.nextbest.common.condition;

import com.fasterxml.jackson.annotation.JsonAlias;

/** How a field is compared with a value. */
public enum Operator {
    @JsonAlias({"equals", "=", "=="})
    EQ("be", Operand.SINGLE),
    @JsonAlias({"not_equals", "!="})
    NEQ("not be", Operand.SINGLE),
    @JsonAlias(">")
    GT("be more than", Operand.ORDERED),
    @JsonAlias(">=")
    GTE("be at least", Operand.ORDERED),
    @JsonAlias("<")
    LT("be less than", Operand.ORDERED),
    @JsonAlias("<=")
    LTE("be at most", Operand.ORDERED),
    IN("be one of", Operand.LIST),
    NOT_IN("be none of", Operand.LIST),
    CONTAINS("contain", Operand.SINGLE),
    NOT_CONTAINS("not contain", Operand.SINGLE),
    STARTS_WITH("start with", Operand.SINGLE),
    BETWEEN("be between", Operand.RANGE),
    @JsonAlias("is_not_null")
    EXISTS("have a value", Operand.NONE),
    @JsonAlias("is_null")
    NOT_EXISTS("have no value", Operand.NONE),
    ENDS_WITH("end with", Operand.SINGLE),
    IS_EMPTY("be empty", Operand.NONE),
    NOT_EMPTY("not be empty", Operand.NONE),
    HAS_ANY("have one of", Operand.LIST),
    HAS_ALL("have all of", Operand.LIST),
    HAS_NONE("have none of", Operand.LIST),
    ANNIVERSARY("have its anniversary on", Operand.DATE),
    ANY("have an item that passes", Operand.CONDITION);

    /** The shape of value that an operator takes. */
    enum Operand {
        NONE,
        SINGLE,
        ORDERED,
        LIST,
        RANGE,
        DATE,
        CONDITION
    }

    /** Completes "it must ...". */
    final String phrase;

    final Operand operand;

    Operator(String phrase, Operand operand) {
        this.phrase = phrase;
        this.operand = operand;
    }

    boolean orders() {
        return operand == Operand.ORDERED || operand == Operand.RANGE;
    }

    /** The operator that this one denies, or else itself. */
    Operator affirmed() {
        return switch (this) {
            case NEQ -> EQ;
            case NOT_IN -> IN;
            case NOT_CONTAINS -> CONTAINS;
            case NOT_EXISTS -> EXISTS;
            case IS_EMPTY -> NOT_EMPTY;
            case HAS_NONE -> HAS_ANY;
            default -> this;
        };
    }

    boolean holdsWhenMissing() {
        return this == NOT_EXISTS || this == IS_EMPTY;
    }

    boolean takes(Collation collation) {
        return switch (collation) {
            case PLAIN -> true;
            case IGNORING_CASE -> operand == Operand.SINGLE || operand == Operand.LIST;
            case VERSION -> orders() || affirmed() == EQ || operand == Operand.LIST;
        };
    }
}
