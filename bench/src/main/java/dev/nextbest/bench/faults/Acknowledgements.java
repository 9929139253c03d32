package dev.nextbest.bench.faults;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** The client's own ledger of what the platform acknowledged. */
final class Acknowledgements {

    /** One offer of a decision. */
    record Contact(String recommendationId, int rank, String customerId, String offerId) {}

    /** Made as a visitor, who was then merged into the customer. */
    record Purchase(String anonymousId, String customerId) {}

    final Queue<Purchase> purchases = new ConcurrentLinkedQueue<>();
    final Queue<String> decisions = new ConcurrentLinkedQueue<>();
    final Queue<Contact> contacts = new ConcurrentLinkedQueue<>();
    final Queue<Contact> clicks = new ConcurrentLinkedQueue<>();

    /** The ids of entities that were created. */
    final Queue<String> changes = new ConcurrentLinkedQueue<>();

    /** Replies that are neither a success nor an outage. */
    final Queue<String> surprises = new ConcurrentLinkedQueue<>();
}
