package dev.nextbest.decisioning.spelling;

/** What separates a number's fraction. The other of the two may group its thousands. */
public enum DecimalMark {
    POINT,
    COMMA
}
