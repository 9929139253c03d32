package dev.nextbest.bench.learning;

import dev.nextbest.bench.support.InProcessEngine;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.feature.FeatureVector;
import dev.nextbest.decisioning.ml.learner.Learner;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import dev.nextbest.decisioning.ml.regression.Action;
import dev.nextbest.decisioning.ml.regression.Position;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import java.util.SplittableRandom;
import tools.jackson.databind.node.ObjectNode;

/** The default flow and the default model, fitted when the trainer would fit it, without the services around them. */
final class NextbestAgent implements BanditAgent {
    private final CatalogSnapshot snapshot;

    private final Learner learner;
    private final SplittableRandom random;
    private final Deque<TrainingExample> unreported = new ArrayDeque<>();
    private final int delay;
    private final int batch;
    private long now;

    NextbestAgent(int offers, long seed) {
        this(offers, seed, 0, 1);
    }

    /**
     * @param delay the rounds until an outcome is reported
     * @param batch it takes the reported outcomes in after so many rounds
     */
    NextbestAgent(int offers, long seed, int delay, int batch) {
        this.delay = delay;
        this.batch = batch;
        CatalogEdit edit = new CatalogEdit(Catalog.empty(), new Caller(Identity.operator(), "bench"), Instant.EPOCH);
        for (int i = 0; i < offers; i++) {
            edit.create(Binder.bindInput(Json.object().put("name", "Offer " + i).put("status", "active"), Offer.class));
        }
        this.snapshot = CatalogSnapshot.of(edit.catalog());
        this.learner = snapshot.models().champion().newLearner();
        this.random = new SplittableRandom(seed);
    }

    @Override
    public int play(Round round) {
        FeatureVector features = FeatureVector.of(Instant.EPOCH, round.customer());
        InProcessEngine.Request request = new InProcessEngine.Request(
                round.customer(), CustomerFeatures.withoutHistory(features), Set.of(), 1, random.nextLong());
        OfferPlan offer = InProcessEngine.decide(snapshot, snapshot.models().champion(), learner, request)
                .picks()
                .get(0)
                .candidate()
                .plan();
        learn(offer.id(), offer.ordinal(), features, round.succeeds(offer.ordinal()));
        return offer.ordinal();
    }

    /** Returns what it predicted for its one offer before it learned the outcome. */
    double predictThenLearn(ObjectNode customer, boolean success) {
        FeatureVector features = FeatureVector.of(Instant.EPOCH, customer);
        String offerId = snapshot.offers().get(0).id();
        double predicted = learner.weights().probability(features, Action.ungrouped(offerId), Position.TOP);
        learn(offerId, 0, features, success);
        return predicted;
    }

    private void learn(String offerId, int offer, FeatureVector features, boolean success) {
        now++;
        unreported.add(TrainingExample.of(now + "/" + offer, offerId, features, success, now));
        while (now % batch == 0 && unreported.size() > delay) {
            learner.observe(unreported.remove(), now);
        }
        if (learner.fitIsDue()) {
            learner.refit(now);
        }
    }
}
