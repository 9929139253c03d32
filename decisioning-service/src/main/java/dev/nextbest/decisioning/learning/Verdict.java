package dev.nextbest.decisioning.learning;

/** How an offer that was made has turned out so far. It only ever moves towards the end of this list. */
public enum Verdict {
    UNANSWERED,
    FAILURE,
    SUCCESS
}
