package dev.nextbest.bench.speed;

import dev.nextbest.bench.learning.VowpalWabbitAgent;
import dev.nextbest.bench.support.InProcessEngine;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.json.Binder;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.Decision;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.feature.HistoryFeatures;
import dev.nextbest.decisioning.ml.learner.Learner;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import tools.jackson.databind.node.ObjectNode;
import vowpalWabbit.learner.VWActionProbsLearner;
import vowpalWabbit.learner.VWLearners;

/** JMH: a whole decision over the standard catalog for a customer with 22 attributes and a history, against Vowpal Wabbit's predict. */
@org.openjdk.jmh.annotations.State(org.openjdk.jmh.annotations.Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up.
public class EngineBench {
    private static final int OFFERS = 1_000;
    private static final int CUSTOMERS = 256;
    private static final int EXAMPLES = 50_000;
    private static final int HISTORY_ENTRIES = 20;

    private final List<ObjectNode> customers =
            IntStream.range(0, CUSTOMERS).mapToObj(EngineBench::customer).toList();
    private final SplittableRandom random = new SplittableRandom(1);
    private CatalogSnapshot snapshot;
    private Learner learner;
    private VWActionProbsLearner vowpalWabbit;
    private List<String[]> questions;
    private List<List<InteractionAggregate>> histories;

    /** Microseconds a call, by method. */
    static Map<String, Double> run() throws RunnerException {
        return new Runner(new OptionsBuilder()
                        .include(EngineBench.class.getName())
                        .mode(org.openjdk.jmh.annotations.Mode.AverageTime)
                        .timeUnit(TimeUnit.MICROSECONDS)
                        .forks(1)
                        .warmupIterations(4)
                        .warmupTime(TimeValue.seconds(2))
                        .measurementIterations(5)
                        .measurementTime(TimeValue.seconds(1))
                        .verbosity(VerboseMode.SILENT)
                        .shouldFailOnError(true)
                        .build())
                .run().stream()
                        .collect(Collectors.toMap(
                                result -> result.getPrimaryResult().getLabel(),
                                result -> result.getPrimaryResult().getScore()));
    }

    @Setup
    public void train() {
        CatalogEdit edit = new CatalogEdit(Catalog.empty(), new Caller(Identity.operator(), "bench"), Instant.EPOCH);
        StandardCatalog catalog = new StandardCatalog(
                (type, collection, fields) ->
                        edit.create(Binder.bindInput(fields, type)).id(),
                OFFERS);
        snapshot = CatalogSnapshot.of(edit.catalog());
        learner = snapshot.models().champion().newLearner();
        learner.adopt(snapshot.actions(), 0);
        histories = Stream.generate(() -> history(catalog)).limit(CUSTOMERS).toList();
        vowpalWabbit = VWLearners.create("--cb_explore_adf -q ua --quiet");
        for (int i = 0; i < EXAMPLES; i++) {
            int offer = random.nextInt(OFFERS);
            String offerId = catalog.offerIds.get(offer);
            FeatureVector features = features(customer(i), i % CUSTOMERS)
                    .about(offerId, snapshot.actions().categoryOf(offerId), null);
            learner.observe(
                    TrainingExample.of("o" + i, offerId, features, StandardCatalog.clicks(i, offer, random), 0), 0);
        }
        learner.refit(0);
        questions = customers.stream()
                .map(customer -> VowpalWabbitAgent.actionLines(customer, OFFERS, false))
                .toList();
    }

    @TearDown
    public void close() throws IOException {
        vowpalWabbit.close();
    }

    /** From the customer's JSON to three picks: rules, policies, scores and the draw. */
    @Benchmark
    public Decision nextbest() {
        int number = random.nextInt(CUSTOMERS);
        ObjectNode customer = customers.get(number);
        return InProcessEngine.decide(
                snapshot,
                snapshot.models().champion(),
                learner,
                new InProcessEngine.Request(customer, features(customer, number), Set.of(), 3, random.nextLong()));
    }

    @Benchmark
    public Object vowpalWabbit() {
        return vowpalWabbit.predict(questions.get(random.nextInt(CUSTOMERS)));
    }

    private CustomerFeatures features(ObjectNode customer, int number) {
        return new CustomerFeatures(
                FeatureVector.of(Instant.EPOCH, customer),
                HistoryFeatures.of(histories.get(number), snapshot.actions()::categoryOf, Instant.EPOCH));
    }

    private List<InteractionAggregate> history(StandardCatalog catalog) {
        return Stream.generate(() -> new InteractionAggregate(
                        "",
                        List.of("neutral", "negative", "positive").get(random.nextInt(3)),
                        true,
                        Target.of(catalog.offerIds.get(random.nextInt(OFFERS))),
                        random.nextInt(1, 5),
                        null,
                        Instant.EPOCH.minus(Duration.ofHours(random.nextInt(1000)))))
                .limit(HISTORY_ENTRIES)
                .toList();
    }

    private static ObjectNode customer(int number) {
        return StandardCatalog.customer(number)
                .put("visits", number % 17)
                .put("device", "device" + number % 3)
                .without("customer_id");
    }
}
