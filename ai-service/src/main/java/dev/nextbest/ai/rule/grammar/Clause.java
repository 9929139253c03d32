package dev.nextbest.ai.rule.grammar;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a stretch of a sentence says. */
sealed interface Clause {
    /** Whether it says which customers are meant. */
    default boolean selectsCustomers() {
        return this instanceof Test || this instanceof Outcome || this instanceof Membership;
    }

    /** @param metric what the requirement reads, if that has to be made first */
    record Test(FieldComparisons requirement, @Nullable ParsedEntity metric) implements Clause {
        Test(FieldComparisons requirement) {
            this(requirement, null);
        }
    }

    /** "Converted on credit cards": a test of a count, and denied also a contact policy. */
    record Outcome(
            Test count, ParsedEntity suppression, @Nullable String caveat) implements Clause {}

    /** @param bare named without the word "segment" */
    record Membership(String segment, boolean bare) implements Clause {}

    /**
     * A cap, a pause or a time window, which holds as it stands whatever the sentence's lead.
     *
     * @param elliptical it does not say what it counts, as the second in "3 emails a day and 10 a week"
     */
    record Limit(ParsedEntity policy, boolean elliptical) implements Clause {
        boolean is(String ruleType) {
            return policy.payload().path("ruleType").asString().equals(ruleType);
        }
    }

    record Subject(Vocabulary.Target target) implements Clause {}

    /** The channels that a limit is for. */
    record Via(List<Vocabulary.Target> channels) implements Clause {}

    /** Words whose meaning is part of another clause. */
    record Modifier() implements Clause {}

    /** Words that were understood, and rule the sentence out. The reason completes "because ...". */
    record Obstacle(String reason) implements Clause {}
}
