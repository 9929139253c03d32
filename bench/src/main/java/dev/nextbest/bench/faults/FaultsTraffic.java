package dev.nextbest.bench.faults;

import dev.nextbest.common.Ids;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.json.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.StringSerializer;
import tools.jackson.databind.node.ObjectNode;

/**
 * Steady traffic: decisions, clicks over REST and Kafka, visitors' purchases and merges, and audited changes in three services. A decision or a click is
 * sent again with its key until it is acknowledged, so that in the end the platform must hold exactly what was.
 */
final class FaultsTraffic implements AutoCloseable {
    static final Map<String, String> CHANGED =
            Map.of("/categories", "category", "/ai/conversations", "conversation", "/api-keys", "api_key");

    /** Begins the id of a customer who keeps coming back. */
    static final String REGULAR = "R";

    private static final int THREADS = 4;
    private static final int REGULARS = 3;
    private static final int BUYERS = 5;

    /** Two of them go to regulars. */
    private static final int VISITS_OF_A_CUSTOMER = 6;

    private static final Duration PAUSE = Duration.ofMillis(200);

    final Acknowledgements acknowledgements = new Acknowledgements();

    private final FaultsTenant tenant;
    private final KafkaProducer<String, String> producer;
    private final List<Thread> threads = new ArrayList<>();
    private final AtomicInteger visits = new AtomicInteger();
    private final AtomicInteger mostAttempts = new AtomicInteger();
    private final BlockingQueue<Acknowledgements.Contact> forKafka = new LinkedBlockingQueue<>();
    private final Set<Object> unanswered = ConcurrentHashMap.newKeySet();
    private volatile boolean visiting = true;
    private volatile boolean closed;

    FaultsTraffic(FaultsTenant tenant, String kafka) {
        this.tenant = tenant;
        this.producer = new KafkaProducer<>(
                Map.<String, Object>of(
                        "bootstrap.servers",
                        kafka,
                        "linger.ms",
                        0,
                        "request.timeout.ms",
                        5000,
                        "delivery.timeout.ms",
                        6000,
                        "max.block.ms",
                        5000),
                new StringSerializer(),
                new StringSerializer());
        IntStream.range(0, THREADS).forEach(thread -> repeat(this::visit, () -> visiting));
        repeat(() -> CHANGED.keySet().forEach(this::change), () -> visiting);
        repeat(this::buyAndSignIn, () -> visiting);
        repeat(this::produce, () -> !closed);
    }

    /** What is still being tried. Each leaves the result when it is acknowledged. */
    BooleanSupplier openRequestsAnswered() {
        List<Object> open = List.copyOf(unanswered);
        return () -> open.stream().noneMatch(unanswered::contains);
    }

    /** The most attempts that one recommend or respond has needed since this was last asked. */
    int takeMostAttempts() {
        return mostAttempts.getAndSet(0);
    }

    /** Returns once all that was begun has been acknowledged. */
    void finish() {
        visiting = false;
        BoundedWait.until(
                "the last requests",
                () -> threads.stream().filter(Thread::isAlive).count() == 1 && unanswered.isEmpty());
    }

    @Override
    public void close() {
        visiting = false;
        closed = true;
        BoundedWait.until("the traffic to stop", () -> threads.stream().noneMatch(Thread::isAlive));
        producer.close(Duration.ZERO);
    }

    private void repeat(Runnable step, BooleanSupplier goesOn) {
        Thread thread = new Thread(() -> {
            while (goesOn.getAsBoolean()) {
                step.run();
                BoundedWait.pass(PAUSE);
            }
        });
        thread.setUncaughtExceptionHandler(
                (dead, failure) -> acknowledgements.surprises.add("The client failed: " + failure));
        threads.add(thread);
        thread.start();
    }

    /**
     * Visits that follow each other share a customer, so that two replicas decide for them at once. Every third is a
     * regular's, whose earlier clicks are being counted meanwhile.
     */
    private void visit() {
        int visit = visits.getAndIncrement();
        boolean regular = visit % 3 == 2;
        String customer = regular ? REGULAR + visit / 3 % REGULARS : "C" + visit / VISITS_OF_A_CUSTOMER;
        Http.Reply reply = insist(
                "/recommend",
                "visit-" + visit,
                Map.of(
                        "customerId",
                        customer,
                        "channel",
                        regular ? FaultsTenant.REGULARS_CHANNEL : FaultsTenant.CHANNEL,
                        "limit",
                        2));
        if (!reply.ok()) {
            return;
        }
        String id = reply.json().path("recommendationId").asString();
        List<Acknowledgements.Contact> offered = reply.json()
                .path("decisions")
                .valueStream()
                .map(offer -> new Acknowledgements.Contact(
                        id,
                        offer.path("rank").asInt(),
                        customer,
                        offer.path("offerId").asString()))
                .toList();
        acknowledgements.decisions.add(id);
        acknowledgements.contacts.addAll(offered);
        offered.stream().findFirst().ifPresent(best -> click(best, visit % 4 == 0));
    }

    /** The buyers are shown nothing, so their conversions are organic and leave the other counts alone. */
    private void buyAndSignIn() {
        String visitor = Ids.next().toString();
        String buyer = "B" + acknowledgements.purchases.size() % BUYERS;
        if (insist("/events", visitor, Map.of("eventType", FaultsTenant.PURCHASE, "anonymousId", visitor))
                        .ok()
                && insist("/customers/" + buyer + "/merge", visitor, Map.of("anonymousId", visitor))
                        .ok()) {
            acknowledgements.purchases.add(new Acknowledgements.Purchase(visitor, buyer));
        }
        BoundedWait.pass(PAUSE.multipliedBy(2));
    }

    private void click(Acknowledgements.Contact contact, boolean overKafka) {
        if (overKafka) {
            unanswered.add(contact);
            forKafka.add(contact);
        } else if (insist("/respond", contact.recommendationId(), clickOn(contact))
                .ok()) {
            acknowledgements.clicks.add(contact);
        }
    }

    private Http.Reply insist(String path, String key, Object body) {
        unanswered.add(key);
        Http.Reply reply = post(path, key, body);
        int attempts = 1;
        for (; reply.isOutage() && !closed; attempts++) {
            BoundedWait.pass(PAUSE);
            reply = post(path, key, body);
        }
        mostAttempts.accumulateAndGet(attempts, Math::max);
        unanswered.remove(key);
        return reply;
    }

    /** Not sent again, since a second attempt would be a second change. */
    private void change(String collection) {
        String name = Ids.next().toString();
        Http.Reply reply =
                post(collection, name, Map.of(collection.equals("/ai/conversations") ? "title" : "name", name));
        if (reply.ok()) {
            acknowledgements.changes.add(reply.json().path("id").asString());
        }
        BoundedWait.pass(PAUSE.multipliedBy(4));
    }

    private Http.Reply post(String path, String key, Object body) {
        Http.Reply reply = Http.post(tenant.url() + "/api/v1" + path, tenant.key(), key, body);
        if (!reply.ok() && !reply.isOutage()) {
            acknowledgements.surprises.add(path + " answered " + reply);
        }
        return reply;
    }

    private void produce() {
        List<Acknowledgements.Contact> waiting = new ArrayList<>();
        forKafka.drainTo(waiting);
        try {
            waiting.stream().map(this::send).toList().forEach(CompletableFuture::join);
            acknowledgements.clicks.addAll(waiting);
            waiting.forEach(unanswered::remove);
        } catch (CompletionException | KafkaException inDoubt) {
            forKafka.addAll(waiting);
        }
    }

    private CompletableFuture<Void> send(Acknowledgements.Contact contact) {
        CompletableFuture<Void> acknowledged = new CompletableFuture<>();
        String record = clickOn(contact)
                .put("tenantId", tenant.id())
                .put("idempotencyKey", contact.recommendationId())
                .toString();
        var unused = producer.send(
                new ProducerRecord<>(Topic.OUTCOMES_IN.kafkaName(), contact.customerId(), record),
                (stored, failure) -> {
                    if (failure == null) {
                        acknowledged.complete(null);
                    } else {
                        acknowledged.completeExceptionally(failure);
                    }
                });
        // Without the topic's partitions each record would wait in turn, so the first failure ends the attempt.
        acknowledged.getNow(null);
        return acknowledged;
    }

    private static ObjectNode clickOn(Acknowledgements.Contact contact) {
        return Json.object()
                .put("customerId", contact.customerId())
                .put("recommendationId", contact.recommendationId())
                .put("rank", contact.rank())
                .put("outcome", "click");
    }
}
