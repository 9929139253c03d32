package dev.nextbest.decisioning.serving.feedback;

import dev.nextbest.common.event.GoalConversion;
import dev.nextbest.common.event.OutcomeRecorded;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.ml.learner.Label;
import dev.nextbest.decisioning.ml.learner.TrainingExample;
import dev.nextbest.decisioning.training.ExampleBuilder;
import dev.nextbest.decisioning.training.LabeledOffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Works out what a batch of goal events changes for the uplift flows. Each labels its customer's latest decision before it. */
final class GoalJoin {
    private final CatalogSnapshot snapshot;
    private final Map<LabeledOffer.Key, LabeledOffer> changed = new LinkedHashMap<>();
    private final List<TrainingExample> examples = new ArrayList<>();
    private final List<GoalConversion> byAssignedCustomer = new ArrayList<>();

    GoalJoin(CatalogSnapshot snapshot) {
        this.snapshot = snapshot;
    }

    /** A visitor is assigned to a group by their own id. What comes of their decisions stays with that group after a merge. */
    void add(GoalConversion conversion, LabeledOfferStore.@Nullable Treatment treatment) {
        if (treatment == null) {
            byAssignedCustomer.add(conversion);
            return;
        }
        byAssignedCustomer.add(conversion.of(treatment.decision().reply().customerKey()));
        OutcomeRecorded outcome = conversion.asOutcome();
        LabeledOffer before = changed.getOrDefault(treatment.response().key(), treatment.response());
        LabeledOffer after = before.after(outcome, outcome.reverses() ? Label.UNANSWERED : Label.SUCCESS);
        // A refund of what was bought before this decision says nothing about it.
        if (after.teachesMoreThan(before)) {
            changed.put(after.key(), after);
            examples.add(new ExampleBuilder(snapshot, treatment.decision().decisionFeatures()).example(after, before));
        }
    }

    Collection<LabeledOffer> changed() {
        return changed.values();
    }

    List<TrainingExample> examples() {
        return examples;
    }

    List<OutcomeRecorded> outcomesOf(String goalId) {
        return byAssignedCustomer.stream()
                .filter(one -> one.goalId().equals(goalId))
                .map(GoalConversion::asOutcome)
                .toList();
    }
}
