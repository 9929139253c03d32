package dev.nextbest.decisioning.simulation;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Figure;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.tool.ToolInput;
import dev.nextbest.decisioning.check.Guard;
import dev.nextbest.decisioning.check.Scoped;
import dev.nextbest.decisioning.engine.Pipeline;
import dev.nextbest.decisioning.policy.ContactPolicy;
import dev.nextbest.decisioning.recommend.Hearing;
import dev.nextbest.decisioning.recommend.RecommendRequest;
import dev.nextbest.decisioning.recommend.Rehearsals;
import dev.nextbest.decisioning.recommend.Setup;
import dev.nextbest.decisioning.rehearsal.Audience;
import dev.nextbest.decisioning.rehearsal.Audiences;
import dev.nextbest.decisioning.rehearsal.Drafts;
import dev.nextbest.decisioning.rule.QualificationRule;
import dev.nextbest.decisioning.snapshot.HeavyWork;
import io.swagger.v3.oas.annotations.Hidden;
import java.util.ArrayList;
import java.util.List;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@Hidden
@RestController
class RuleChangeToolController {

    private static final int SAMPLE = 10_000;

    /** @param gained with {@code lost}, the customers who change sides */
    record RuleChangeEffect(
            String ruleId,
            String ruleName,
            int totalSampled,
            RuleReach before,
            RuleReach after,
            long reachChange,
            long gained,
            long lost,
            long population,
            boolean exact,
            String summary,
            List<String> warnings) {}

    /**
     * @param reach the customers whom the rule itself lets through
     * @param customersWithOffer those who qualify for an offer, all checks together
     */
    record RuleReach(long reach, double reachPercent, long customersWithOffer) {

        static RuleReach of(List<Standing> standings) {
            long reach = standings.stream().filter(Standing::passes).count();
            return new RuleReach(
                    reach,
                    Figure.percent(reach, standings.size()),
                    standings.stream().filter(Standing::hasOffer).count());
        }
    }

    private record Standing(boolean passes, boolean hasOffer) {

        /** A rule that is not active stops nobody. */
        static Standing of(Guard<?> rule, Hearing hearing) {
            return new Standing(
                    rule.spec().status() != Status.ACTIVE
                            || Pipeline.letsThrough(rule, hearing.snapshot(), hearing.situation()),
                    hearing.decision().qualified() > 0);
        }
    }

    private record Versions(Guard<?> before, Guard<?> after, List<String> warnings) {}

    private final Drafts drafts;
    private final Audiences audiences;
    private final Rehearsals rehearsals;
    private final HeavyWork heavy;

    RuleChangeToolController(Drafts drafts, Audiences audiences, Rehearsals rehearsals, HeavyWork heavy) {
        this.drafts = drafts;
        this.audiences = audiences;
        this.rehearsals = rehearsals;
        this.heavy = heavy;
    }

    @PostMapping(ToolInput.PATH + "simulateRuleChange")
    @Requires(Access.VIEWER)
    Mono<RuleChangeEffect> simulate(Caller caller, @RequestBody ToolInput.RuleChange question) {
        return heavy.run(drafts.of(caller, edit -> change(edit, question))
                .flatMap(pair -> audiences
                        .customers(caller.tenantId(), pair.before(), SAMPLE)
                        .flatMap(audience -> Rehearsals.all(rehearsals.ofCustomers(
                                        caller.tenantId(),
                                        List.of(Setup.of(pair.before()), Setup.of(pair.after())),
                                        RecommendRequest.template(Json.object().put("limit", 1)),
                                        audience.ids(),
                                        hearings -> List.of(
                                                Standing.of(pair.made().before(), hearings.get(0)),
                                                Standing.of(pair.made().after(), hearings.get(1)))))
                                .map(standings -> effect(pair.made(), standings, audience)))));
    }

    private static Versions change(CatalogEdit edit, ToolInput.RuleChange question) {
        Catalog catalog = edit.catalog();
        return catalog.findLive(ContactPolicy.class, question.ruleId())
                .map(policy -> change(edit, policy, ContactPolicy.class, question.proposedChange()))
                .orElseGet(() -> change(
                        edit,
                        catalog.require(QualificationRule.class, question.ruleId(), false),
                        QualificationRule.class,
                        question.proposedChange()));
    }

    private static <T extends Scoped> Versions change(
            CatalogEdit edit, Entity<T> rule, Class<T> type, ToolInput.ProposedChange change) {
        RuleEdit.Edit made = RuleEdit.of(rule.spec(), change);
        Entity<T> changed = edit.update(rule, Binder.bindInput(made.fields(), type));
        List<String> warnings = new ArrayList<>(changed.spec().warnings(edit.catalog()));
        if (change.oldValue() != null && !change.oldValue().isNull() && !RuleEdit.isOldValue(made.replaced(), change)) {
            warnings.add("The rule has %s there, not the given oldValue. It is compared as it is."
                    .formatted(made.replaced().isMissingNode() ? "nothing" : made.replaced()));
        }
        if (changed.spec().status() != Status.ACTIVE) {
            warnings.add("The rule would be %s, so it would stop nobody."
                    .formatted(Text.lower(changed.spec().status())));
        }
        if (changed.spec() instanceof QualificationRule match && match.stage() == QualificationRule.RuleStage.MATCH) {
            warnings.add(
                    "A match rule lowers a score and stops nobody. POST /simulations/replay shows its effect on the ranking.");
        }
        return new Versions(Guard.of(rule), Guard.of(changed), warnings);
    }

    private static RuleChangeEffect effect(Versions rule, List<List<Standing>> standings, Audience audience) {
        RuleReach before =
                RuleReach.of(standings.stream().map(pair -> pair.get(0)).toList());
        RuleReach after =
                RuleReach.of(standings.stream().map(pair -> pair.get(1)).toList());
        long lost = standings.stream()
                .filter(pair -> pair.get(0).passes() && !pair.get(1).passes())
                .count();
        long change = after.reach() - before.reach();
        return new RuleChangeEffect(
                rule.before().id(),
                rule.before().spec().name(),
                standings.size(),
                before,
                after,
                change,
                change + lost,
                lost,
                audience.population(),
                audience.exact(),
                Figure.say(
                        "Of %,d customers, %,d pass the rule now, and %,d would after the change.",
                        standings.size(), before.reach(), after.reach()),
                rule.warnings());
    }
}
