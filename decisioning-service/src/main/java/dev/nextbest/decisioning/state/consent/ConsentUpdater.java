package dev.nextbest.decisioning.state.consent;

import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Message;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.core.contacthistory.Consent;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryStore;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Mono;

/** Changes customers' consent under their locks, so that no decision that began before a change can commit after it. */
@Component
public class ConsentUpdater {
    /** @param channel as {@link OptOut} has it */
    public record Wish(String customerId, String channel, boolean allowed) {}

    /** One customer's consent before and after. */
    public record Update(String customerId, Consent before, Consent after) {
        public Stream<OptOut> added() {
            return onlyIn(after, before);
        }

        public Stream<OptOut> lifted() {
            return onlyIn(before, after);
        }

        private Stream<OptOut> onlyIn(Consent one, Consent other) {
            return one.optedOut().stream()
                    .filter(channel -> !other.optedOut().contains(channel))
                    .map(channel -> new OptOut(customerId, channel));
        }
    }

    private final DatabaseClient database;
    private final OptOutStore optOuts;
    private final TransactionalOperator transactions;

    private final Clock clock;

    ConsentUpdater(DatabaseClient database, OptOutStore optOuts, TransactionalOperator transactions, Clock clock) {
        this.database = database;
        this.optOuts = optOuts;
        this.transactions = transactions;

        this.clock = clock;
    }

    /** What these wishes would change, in their order. There is one update for each customer. */
    public Mono<List<Update>> plan(UUID tenantId, List<Wish> wishes, IdSpellings spellings) {
        Map<String, List<Wish>> byCustomer =
                wishes.stream().collect(Collectors.groupingBy(wish -> spellings.plain(wish.customerId())));
        return optOuts.readAll(tenantId, byCustomer.keySet(), spellings)
                .on(database)
                .map(stored -> byCustomer.entrySet().stream()
                        .map(customer ->
                                update(customer.getValue(), stored.getOrDefault(customer.getKey(), Consent.GIVEN)))
                        .toList());
    }

    /** In one transaction, with an audit entry for each of the updates that is {@code audited}. */
    public Mono<List<Update>> apply(
            Caller caller, List<Wish> wishes, IdSpellings spellings, Predicate<Update> audited) {
        UUID tenantId = caller.tenantId();
        return ContactHistoryStore.lockCustomers(
                        tenantId, wishes.stream().map(Wish::customerId).toList())
                .on(database)
                .then(plan(tenantId, wishes, spellings))
                .delayUntil(updates -> optOuts.change(
                        tenantId,
                        updates.stream().flatMap(Update::added).toList(),
                        updates.stream().flatMap(Update::lifted).toList(),
                        spellings))
                .delayUntil(updates -> Outbox.appending(updates.stream()
                                .filter(audited)
                                .map(update -> audit(caller, update))
                                .toList())
                        .on(database))
                .as(transactions::transactional);
    }

    private static Update update(List<Wish> wishes, Consent before) {
        Set<String> optedOut = new TreeSet<>(before.optedOut());
        for (Wish wish : wishes) {
            if (wish.allowed()) {
                optedOut.remove(wish.channel());
            } else {
                optedOut.add(wish.channel());
            }
        }
        return new Update(wishes.get(0).customerId(), before, new Consent(optedOut));
    }

    /** The chain can never forget a customer, so it gets a hash that only someone who knows the id can look up. */
    private Message audit(Caller caller, Update update) {
        AuditEvent.Subject subject = new AuditEvent.Subject(
                "consent", new Customer(caller.tenantId(), update.customerId()).hash(), null, null);
        return AuditEvent.of(caller, AuditEvent.Category.DATA, "update", subject)
                .withChange(update.before(), update.after())
                .toMessage(Timestamps.now(clock));
    }
}
