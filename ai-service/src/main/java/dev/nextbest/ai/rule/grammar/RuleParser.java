package dev.nextbest.ai.rule.grammar;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** Turns sentences into entities. Where part of one could reverse or widen the rest, it makes nothing of that sentence. */
public final class RuleParser {
    private static final Pattern TURNING = Pattern.compile(
            "(?i).*(\\b(not|no|never|nor|neither|none|nobody|without|unless|except|other than|outside|avoid|remove|deny|reject|ban|drop|ignore|out|away|exclud\\w+|block\\w*|hid\\w+|barred|prevent|forbid|prohibit|disallow|ineligible|"
                    + "e-?mails?|sms|texts?|push|spen[dt]s?|(under|over) \\d+s|(per|a) (day|week|month))\\b|n['’]t\\b).*");
    /** Metrics come before the rules that read them. */
    public record Parse(List<ParsedEntity> entities, List<String> warnings) {}

    private final Lexicon lexicon;
    private final Set<ParsedEntity> entities = new LinkedHashSet<>();
    private final List<String> warnings = new ArrayList<>();
    private Vocabulary.@Nullable Target subject;

    private RuleParser(Lexicon lexicon) {
        this.lexicon = lexicon;
    }

    public static Parse parse(String text, Vocabulary vocabulary) {
        RuleParser parser = new RuleParser(new Lexicon(vocabulary, text));
        SentenceSplitter.split(text, vocabulary).forEach(parser::read);
        return new Parse(List.copyOf(parser.entities), parser.warnings);
    }

    /** @param parts a sentence, divided before each exception. An exception is about the same offers as the part before it. */
    private void read(List<String> parts) {
        List<Sentence> sentences =
                parts.stream().map(part -> ClauseReader.read(part, lexicon)).toList();
        subject = null;
        for (int i = 0; i < sentences.size(); i++) {
            Sentence sentence = sentences.get(i);
            boolean last = i == sentences.size() - 1;
            sentence.clauses(Clause.Subject.class)
                    .forEach(found -> subject = ((Clause.Subject) found.clause()).target());
            Optional<String> obstacle = !last && liftsRestriction(sentence, sentences.get(i + 1))
                    ? Optional.of("an exception to a limit or to an exclusion cannot be expressed")
                    : obstacle(sentence, last);
            if (obstacle.isPresent()) {
                warnings.add("Nothing was made of \"%s\", because %s."
                        .formatted(String.join(" ", parts.subList(i, parts.size())), obstacle.get()));
                return;
            }
            write(sentence);
        }
    }

    /** In "never on Sundays, except Managers", the Managers are not to be excluded. */
    private static boolean liftsRestriction(Sentence sentence, Sentence next) {
        return !Sentence.lower(next.text()).startsWith("exclude")
                && (sentence.excludes() || !sentence.clauses(Clause.Limit.class).isEmpty());
    }

    /** Why nothing can be made of the sentence. One that goes on may do no more than name its offer. */
    private Optional<String> obstacle(Sentence sentence, boolean last) {
        List<Sentence.Found> tests = testsOf(sentence);
        List<Sentence.Found> limits = sentence.clauses(Clause.Limit.class);
        List<String> leftovers = sentence.leftovers();
        Optional<Boolean> union = Conjunctions.isUnion(sentence, tests);
        boolean unclear = union.isEmpty()
                || (!leftovers.isEmpty() && (union.get() || dependsOnLeftovers(sentence, leftovers)))
                || sentence.clauses(Clause.Subject.class).size() > 1
                || (tests.isEmpty() && limits.isEmpty() && (last || !leftovers.isEmpty()))
                || !Conjunctions.standApart(sentence, limits, tests);
        return sentence.clauses(Clause.Obstacle.class).stream()
                .map(found -> ((Clause.Obstacle) found.clause()).reason())
                .findFirst()
                .or(() -> unclear ? Optional.of(whyUnclear(leftovers)) : Optional.empty())
                .or(() -> new PolicyScopes(sentence, subject).obstacle())
                .or(() -> segmentObstacle(sentence, tests));
    }

    /** "Former Managers" are not Managers, and the verb in "ditch students" may mean anything. */
    private static boolean dependsOnLeftovers(Sentence sentence, List<String> leftovers) {
        return sentence.excludes()
                || sentence.rest().startsWith(Sentence.lower(leftovers.get(0)) + " " + Sentence.TAKEN)
                || !sentence.clauses(Clause.Limit.class).isEmpty()
                || sentence.clauses().stream().anyMatch(Conjunctions::isBareSegment)
                || TURNING.matcher(String.join(" ", leftovers)).matches();
    }

    private static String whyUnclear(List<String> leftovers) {
        return leftovers.isEmpty()
                ? "it is unclear. Try one condition in each sentence"
                : quoted(leftovers) + " was not understood";
    }

    private static Optional<String> segmentObstacle(Sentence sentence, List<Sentence.Found> tests) {
        if (sentence.clauses(Clause.Membership.class).isEmpty() || !needsAlternatives(sentence, tests)) {
            return Optional.empty();
        }
        return Optional.of(
                sentence.excludes()
                        ? "a segment can only be excluded as a whole. Make a segment of those who are meant"
                        : "a segment cannot be one of several alternatives. Make one segment of them");
    }

    private void write(Sentence sentence) {
        List<Sentence.Found> tests = testsOf(sentence);
        sentence.leftovers()
                .forEach(words -> warnings.add("\"%s\" was not understood, and is left out.".formatted(words)));
        entities.addAll(new PolicyScopes(sentence, subject).policies());
        if (needsAlternatives(sentence, tests)) {
            addAny(sentence, tests);
        } else {
            tests.forEach(found -> add(sentence, found));
        }
    }

    /** Those who are not excluded fail some clause, or with "or" every one. */
    private static boolean needsAlternatives(Sentence sentence, List<Sentence.Found> tests) {
        return tests.size() > 1 && Conjunctions.isUnion(sentence, tests).orElseThrow() != sentence.excludes();
    }

    private static List<Sentence.Found> testsOf(Sentence sentence) {
        return sentence.clauses().stream()
                .filter(found -> found.clause().selectsCustomers())
                .toList();
    }

    private void add(Sentence sentence, Sentence.Found found) {
        boolean denied = found.denied() != sentence.excludes();
        if (found.clause() instanceof Clause.Membership member) {
            addMembership(member.segment(), denied);
        } else if (found.clause() instanceof Clause.Outcome outcome && denied && subject == null) {
            Optional.ofNullable(outcome.caveat()).ifPresent(warnings::add);
            entities.add(outcome.suppression());
        } else {
            FieldComparisons requirement = requirementOf(sentence, found);
            addRule(requirement.describe(), requirement.toGroup());
        }
    }

    private void addAny(Sentence sentence, List<Sentence.Found> tests) {
        List<FieldComparisons> alternatives =
                tests.stream().map(found -> requirementOf(sentence, found)).toList();
        addRule(
                alternatives.stream().map(FieldComparisons::describe).collect(Collectors.joining(", or ")),
                FieldComparisons.groupOf(alternatives.stream()
                                .map(FieldComparisons::toCondition)
                                .toList())
                        .put("combinator", "OR"));
    }

    private FieldComparisons requirementOf(Sentence sentence, Sentence.Found found) {
        Clause.Test test = testOf(found.clause());
        Optional.ofNullable(test.metric()).ifPresent(entities::add);
        if (found.denied() == sentence.excludes()) {
            return test.requirement();
        }
        return found.denied()
                ? test.requirement().negated()
                : test.requirement().excluded();
    }

    private Clause.Test testOf(Clause clause) {
        if (clause instanceof Clause.Outcome outcome) {
            Optional.ofNullable(outcome.caveat()).ifPresent(warnings::add);
            return outcome.count();
        }
        return (Clause.Test) clause;
    }

    private void addRule(String name, ObjectNode conditions) {
        entities.add(new ParsedEntity(
                        ParsedEntity.ParsedType.QUALIFICATION_RULE,
                        Text.shorten(name, 200),
                        conditions.put("ruleType", "hard"))
                .within(subject));
    }

    private void addMembership(String segment, boolean denied) {
        if (lexicon.vocabulary().segments().stream()
                .noneMatch(known -> known.name().equals(segment))) {
            warnings.add("There is no segment named %s. It holds only the customers whose requests name it."
                    .formatted(Text.quote(segment)));
        }
        ObjectNode config = Json.object();
        config.putArray(denied ? "excludeSegments" : "requiredSegments").add(segment);
        String name = Text.shorten((denied ? "Not in " : "In ") + segment, 200);
        entities.add(
                denied
                        ? ParsedEntity.policy(name, "segment_exclusion", subject, "global", config)
                        : new ParsedEntity(
                                        ParsedEntity.ParsedType.QUALIFICATION_RULE,
                                        name,
                                        Json.object()
                                                .put("ruleType", "segment_required")
                                                .set("config", config))
                                .within(subject));
    }

    private static String quoted(List<String> leftovers) {
        return leftovers.stream().map(words -> '"' + words + '"').collect(Collectors.joining(" and "));
    }
}
