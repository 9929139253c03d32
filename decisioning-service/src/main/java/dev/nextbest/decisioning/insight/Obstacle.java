package dev.nextbest.decisioning.insight;

import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.check.Scoped;
import dev.nextbest.decisioning.engine.Block;
import dev.nextbest.decisioning.engine.Stage;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One check that an offer fails. The rule's three fields are null for a check that is no rule or policy. */
record Obstacle(
        Stage stage,
        @Nullable String ruleId,
        @Nullable String ruleName,
        @Nullable String ruleType,
        String reason) {
    static Obstacle of(Block block) {
        Optional<Scoped> rule = Optional.ofNullable(block.guard()).map(guard -> guard.spec());
        return new Obstacle(
                block.stage(),
                block.ruleId(),
                rule.map(Scoped::name).orElse(null),
                rule.map(spec -> Text.lower(spec.ruleType())).orElse(null),
                block.reason());
    }

    /** About how often and where the customer is contacted, rather than about who they are. */
    boolean suppresses() {
        return stage == Stage.CONTACT_POLICY || stage == Stage.CONSENT || stage == Stage.BUDGET;
    }
}
