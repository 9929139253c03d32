package dev.nextbest.ai.rule.grammar;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** How the clauses of a sentence are joined. */
final class Conjunctions {
    private static final Pattern PLURAL_NOUN = Pattern.compile("\\p{L}+s(?:, .*)?");
    private static final Pattern DESCRIBING = Pattern.compile("\\b(?:with|ha(?:ve|s|ving)|are|is|both) $");
    private static final Pattern PEOPLE =
            Pattern.compile("(?>.*?\\band\\b).*\\b(customers|people|users|clients|those|anyone)\\b.*");

    private Conjunctions() {}

    /** Empty if the clauses are joined both ways, or a "not" may or may not reach past an "or". */
    static Optional<Boolean> isUnion(Sentence sentence, List<Sentence.Found> tests) {
        Set<Boolean> joints = new HashSet<>();
        for (int i = 1; i < tests.size(); i++) {
            String joint = sentence.between(tests.get(i - 1).end(), tests.get(i).start());
            boolean or = joint.matches(".*\\bor\\b.*");
            if (or && tests.get(i - 1).denied()) {
                return Optional.empty();
            }
            if (!joint.strip().equals(",")) {
                joints.add(or
                        || PEOPLE.matcher(joint).matches()
                        || excludeEachOther(tests.get(i - 1), tests.get(i))
                        || (joint.matches(",? and (?:to |for |from )?") && namesGroups(sentence, tests)));
            }
        }
        if (joints.isEmpty() && tests.size() > 1 && namesGroups(sentence, tests)) {
            return Optional.of(true);
        }
        boolean danglingOr = !joints.contains(true)
                && sentence.between(0, sentence.text().length()).matches(".*\\bor\\b.*");
        return joints.size() > 1 || danglingOr ? Optional.empty() : Optional.of(joints.contains(true));
    }

    /** "Students and Managers" are two groups, but those "who are students and Managers" are one. */
    private static boolean namesGroups(Sentence sentence, List<Sentence.Found> tests) {
        return sentence.before(DESCRIBING, tests.get(0).start()).isEmpty()
                && tests.stream()
                        .allMatch(found -> !found.denied()
                                && (isBareSegment(found)
                                        || PLURAL_NOUN
                                                .matcher(Sentence.lower(sentence.asWritten(found.start(), found.end())))
                                                .matches()));
    }

    static boolean isBareSegment(Sentence.Found found) {
        return found.clause() instanceof Clause.Membership member && member.bare();
    }

    private static boolean excludeEachOther(Sentence.Found one, Sentence.Found other) {
        return !one.denied()
                && !other.denied()
                && one.clause() instanceof Clause.Test first
                && other.clause() instanceof Clause.Test second
                && first.requirement().excludes(second.requirement());
    }

    /** "Limit customers under 25 to two a week" is neither a rule about age nor a cap for everyone. */
    static boolean standApart(Sentence sentence, List<Sentence.Found> limits, List<Sentence.Found> tests) {
        return limits.stream()
                .allMatch(limit -> !limit.denied()
                        && (tests.isEmpty() || !sentence.excludes())
                        && tests.stream()
                                .allMatch(test -> sentence.between(
                                                Math.min(limit.end(), test.end()),
                                                Math.max(limit.start(), test.start()))
                                        .matches(".*\\band\\b.*")));
    }
}
