package dev.nextbest.ai.rule.grammar;

/** Takes every kind of clause from a sentence, in order. */
final class ClauseReader {
    private ClauseReader() {}

    /** Names come first, because they may hold any words. Then the more that words say, the earlier they are read. */
    static Sentence read(String text, Lexicon lexicon) {
        Sentence sentence = new Sentence(text);
        SegmentClauses segments = new SegmentClauses(sentence, lexicon);
        CustomerClauses customers = new CustomerClauses(sentence, lexicon);
        SubjectClauses.takeFrom(sentence, lexicon);
        segments.takeAddressed();
        ChannelClauses.takeFrom(sentence, lexicon);
        Exclusions.takeFrom(sentence);
        TextClauses.takeIgnoringCase(sentence);
        ObjectListClauses.takeFrom(sentence, lexicon);
        DateClauses.takeFrom(sentence, lexicon);
        VersionClauses.takeFrom(sentence, lexicon);
        TagClauses.takeFrom(sentence, lexicon);
        TextClauses.takeFrom(sentence, lexicon);
        EmptinessClauses.takeStated(sentence, lexicon);
        TimeClauses.takeFrom(sentence);
        LimitClauses.takeFrom(sentence);
        SubjectClauses.takeUnknown(sentence);
        BehaviourClauses.takeFrom(sentence, lexicon);
        segments.takeMarked();
        customers.takeKnown();
        segments.takeRemaining();
        customers.takeGuessed();
        EmptinessClauses.takeImplied(sentence, lexicon);
        return sentence;
    }
}
