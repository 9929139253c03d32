package dev.nextbest.decisioning.engine;

import dev.nextbest.decisioning.check.Guard;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Why an offer is out. The sentence is written only if someone asks for it.
 *
 * @param guard the rule or policy behind it, if it is one
 */
public record Block(Stage stage, @Nullable Guard<?> guard, Supplier<String> sentence) {
    Block(Stage stage, Supplier<String> sentence) {
        this(stage, null, sentence);
    }

    public String reason() {
        return guard == null ? sentence.get() : guard.spec().name() + ": " + sentence.get();
    }

    public @Nullable String ruleId() {
        return guard == null ? null : guard.id();
    }
}
