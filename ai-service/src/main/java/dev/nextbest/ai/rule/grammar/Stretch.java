package dev.nextbest.ai.rule.grammar;

import java.util.function.Function;

/** What was read from some place in a sentence, and where its words end. */
record Stretch<T>(T meaning, int end) {
    <R> Stretch<R> map(Function<T, R> change) {
        return new Stretch<>(change.apply(meaning), end);
    }
}
