package dev.nextbest.decisioning.ledger;

/** What an offer has used up over all customers. */
public record Usage(Amounts today, Amounts total) {
    public static final Usage NONE = new Usage(Amounts.ZERO, Amounts.ZERO);

    /** The three things that are counted. */
    public record Amounts(long contacts, long conversions, long spentCents) {
        public static final Amounts ZERO = new Amounts(0, 0, 0);
        public static final Amounts ONE_CONTACT = new Amounts(1, 0, 0);

        public Amounts plus(Amounts more) {
            return new Amounts(contacts + more.contacts, conversions + more.conversions, spentCents + more.spentCents);
        }
    }

    public Usage plus(Usage more) {
        return new Usage(today.plus(more.today), total.plus(more.total));
    }
}
