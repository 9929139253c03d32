package dev.nextbest.ai.rule.grammar;

import static dev.nextbest.ai.rule.grammar.Sentence.CLOSE;
import static dev.nextbest.ai.rule.grammar.Sentence.TAKEN;

import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.text.Text;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The clauses that say which channels a limit is for, by their names or their type. */
final class ChannelClauses {
    private static final Map<String, String> TYPES = Map.of(
            "email", "e-?mail(?:s|ed|ing)?",
            "sms", "sms(?:es)?|text(?:s|ed|ing)?",
            "push", "push(?:es)?",
            "in_app", "in[ _-]app",
            "web", "web(?:site)?",
            "webhook", "webhooks?",
            "whatsapp", "whatsapps?",
            "direct_mail", "direct[ _-]mail|letters?");

    private static final Pattern TYPE =
            Pattern.compile("(?:" + String.join("|", TYPES.values()) + ")(?: channels?)?" + CLOSE);
    private static final Pattern START = Pattern.compile(
            "(?<![^ (])(?=[^ " + TAKEN + "])(?<preposition>(?:on|via|by|over|through|in|using) (?:the |our )?)?");
    private static final Pattern NEXT_IN_LIST = Pattern.compile("(?:,? (?:and|or|nor)|,) (?:(?:on|via|by) )?");
    private static final Pattern NOUN = Pattern.compile("(?: (?:messages?|notifications?))?" + CLOSE + "|");

    /** Around the field "email". */
    private static final Pattern POSSESSION = Pattern.compile("\\b(?:with|without|whose|ha(?:ve|s))(?: an?| no)? $");

    private static final Pattern COMPARISON =
            Pattern.compile("[ _](?:is (?:not )?(?:empty|set|missing)|address|opt|ends|starts|contains)");

    private final Sentence sentence;
    private final Lexicon lexicon;

    private ChannelClauses(Sentence sentence, Lexicon lexicon) {
        this.sentence = sentence;
        this.lexicon = lexicon;
    }

    static void takeFrom(Sentence sentence, Lexicon lexicon) {
        if (speaksOfLimit(sentence)) {
            sentence.scan(START, new ChannelClauses(sentence, lexicon)::takeAt);
        }
    }

    static boolean speaksOfLimit(Sentence sentence) {
        return LimitClauses.isMentioned(sentence) || TimeClauses.isMentioned(sentence);
    }

    private void takeAt(Matcher start) {
        boolean marked = start.group("preposition") != null;
        Optional<Stretch<List<Vocabulary.KnownChannel>>> next =
                channelsAt(start.start(), false).or(() -> channelsAt(start.end(), marked));
        Set<Vocabulary.KnownChannel> channels = new LinkedHashSet<>();
        int end = start.start();
        boolean allExist = true;
        while (next.isPresent()) {
            channels.addAll(next.get().meaning());
            allExist &= !next.get().meaning().isEmpty();
            end = sentence.at(NOUN, next.get().end()).orElseThrow().end();
            next = sentence.at(NEXT_IN_LIST, end).flatMap(joint -> channelsAt(joint.end(), false));
        }
        if (end > start.start()) {
            sentence.mark(start.start(), end, allExist ? via(channels) : missing(start.start(), end));
        }
    }

    /** "Email" is the channel of that name, if there is one, and "emails" are all of that type. */
    private Optional<Stretch<List<Vocabulary.KnownChannel>>> channelsAt(int start, boolean marked) {
        Optional<Stretch<List<Vocabulary.KnownChannel>>> named = lexicon.channels()
                .at(sentence.rest(), start, end -> true)
                .filter(name -> marked || !Sentence.hasOnlyFillers(sentence.between(start, name.end())));
        Optional<Stretch<List<Vocabulary.KnownChannel>>> typed =
                sentence.at(TYPE, start).map(type -> new Stretch<>(ofType(type.group()), type.end()));
        return named.filter(name -> typed.isEmpty()
                        || typed.get().meaning().isEmpty()
                        || name.end() > typed.get().end()
                        || !lexicon.channels()
                                .exactly(sentence.between(start, name.end()))
                                .isEmpty())
                .or(() -> typed)
                .filter(found -> sentence.before(POSSESSION, start).isEmpty()
                        && sentence.at(COMPARISON, found.end()).isEmpty());
    }

    private List<Vocabulary.KnownChannel> ofType(String words) {
        String type = words.replaceFirst(" channels?$", "");
        return lexicon.vocabulary().channels().stream()
                .filter(channel -> type.matches(TYPES.getOrDefault(channel.channelType(), "(?!)")))
                .toList();
    }

    private Clause missing(int start, int end) {
        return new Clause.Obstacle("there is no channel for " + Text.quote(sentence.asWritten(start, end)));
    }

    private static Clause via(Set<Vocabulary.KnownChannel> channels) {
        return new Clause.Via(channels.stream()
                .map(channel -> new Vocabulary.Target("channel", new Ref(channel.id(), channel.name())))
                .toList());
    }
}
