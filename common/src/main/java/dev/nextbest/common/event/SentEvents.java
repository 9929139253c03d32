package dev.nextbest.common.event;

import dev.nextbest.common.storage.AdvisoryLock;
import dev.nextbest.common.storage.BackgroundLoop;
import dev.nextbest.common.storage.Rows;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/**
 * Keeps what the relay has sent until every consumer has handled it, and sends it again if Kafka loses it first. The
 * database alone is therefore always complete, and a backup needs nothing from Kafka.
 */
final class SentEvents extends BackgroundLoop {
    private static final Logger LOG = LoggerFactory.getLogger(SentEvents.class);
    private static final Duration INTERVAL = Duration.ofSeconds(10);

    /** The rows up to {@code position} lie before {@code ends} in these topics. */
    private record Mark(String topicIds, long position, Map<Topic, Map<TopicPartition, Long>> ends) {}

    private final DatabaseClient database;
    private final TransactionalOperator transactions;
    private final TopicAdmin topics;
    private final Sinks.Empty<Void> checked = Sinks.empty();
    private volatile Mark mark = new Mark("", 0, Map.of());

    SentEvents(DatabaseClient database, TransactionalOperator transactions, TopicAdmin topics) {
        this.database = database;
        this.transactions = transactions;
        this.topics = topics;
    }

    @Override
    protected Flux<?> work() {
        return sendAgainIfLost()
                .doOnNext(ids -> checked.tryEmitEmpty())
                .flatMap(this::forgetHandled)
                .then(Mono.delay(INTERVAL))
                .repeat();
    }

    /** Just after a start, the outbox may look empty only because its lost events are not back in it yet. */
    Mono<Void> awaitFirstCheck() {
        return checked.asMono().timeout(Duration.ofSeconds(1), Mono.empty());
    }

    /** Returns the ids of the topics as they are now. */
    private Mono<String> sendAgainIfLost() {
        return topics.idsOfEventTopics()
                .delayUntil(this::noteTopics)
                .flatMap(ids -> topics.idsOfLaterTopics()
                        .delayUntil(this::noteLaterTopics)
                        .map(later -> ids + later)
                        .defaultIfEmpty(ids));
    }

    private Mono<Long> noteLaterTopics(String ids) {
        return database.sql("""
        update outbox_destination d set later_topics = :ids from (select later_topics from outbox_destination) before
        where d.later_topics is distinct from :ids returning before.later_topics is not null as replaced""")
                .bind("ids", ids)
                .map(row -> Rows.get(row, "replaced", Boolean.class))
                .one()
                .flatMap(replaced -> replaced ? putBack() : Mono.empty())
                .as(transactions::transactional);
    }

    private Mono<Long> noteTopics(String ids) {
        return database.sql("""
                with replaced as (update outbox_destination set topics = :ids where topics <> :ids returning 1),
                    first as (insert into outbox_destination (topics) select :ids where not exists (select from outbox_destination) on conflict do nothing)
                select count(*) as replaced from replaced""")
                .bind("ids", ids)
                .map(row -> Rows.number(row, "replaced"))
                .one()
                .flatMap(replaced -> replaced == 0 ? Mono.empty() : putBack())
                .as(transactions::transactional);
    }

    /** It waits for the relay, whose batch may have gone to the old topics. */
    private Mono<Long> putBack() {
        return AdvisoryLock.OUTBOX_RELAY
                .take()
                .on(database)
                .then(database.sql("""
                        with lost as (delete from outbox_sent returning id, events, bytes, messages, created_at)
                        insert into outbox overriding system value select * from lost""").fetch().rowsUpdated())
                .doOnNext(rows -> LOG.warn(
                        "Kafka's topics were replaced, so the events of {} transactions are sent again", rows));
    }

    private Mono<Void> forgetHandled(String topicIds) {
        Mark waiting = mark;
        Mono<Boolean> done = waiting.topicIds().equals(topicIds)
                ? isHandled(waiting).delayUntil(handled -> forgetUpTo(handled ? waiting.position() : 0))
                : Mono.just(true);
        return done.flatMap(passed -> passed ? markEnd(topicIds).doOnNext(next -> mark = next) : Mono.empty())
                .then();
    }

    private Mono<Boolean> isHandled(Mark waiting) {
        return Flux.fromIterable(waiting.ends().entrySet())
                .concatMap(topic -> Flux.fromIterable(topic.getKey().readers())
                        .concatMap(reader -> topics.unread(reader, topic.getValue())))
                .all(unread -> unread == 0);
    }

    /** What Kafka no longer keeps either goes too, so that a consumer that never comes back cannot fill the disk. */
    private Mono<Void> forgetUpTo(long position) {
        return database.sql("""
                delete from outbox_sent where position <= greatest(:position, (
                    select max(position) from (select position, created_at from outbox_sent order by position limit 10000) oldest
                    where created_at < now() - make_interval(days => :days)))""")
                .bind("position", position)
                .bind("days", (int) Topic.RETENTION.toDays())
                .then();
    }

    private Mono<Mark> markEnd(String topicIds) {
        return database.sql("select coalesce(max(position), 0) as newest from outbox_sent")
                .map(row -> Rows.number(row, "newest"))
                .one()
                .flatMap(newest -> Flux.fromIterable(newest == 0 ? List.of() : Topic.OF_EVENTS)
                        .concatMap(topic -> topics.ends(topic).map(ends -> Map.entry(topic, ends)))
                        .collectMap(Map.Entry::getKey, Map.Entry::getValue)
                        .map(ends -> new Mark(topicIds, newest, ends)));
    }
}
