package dev.nextbest.decisioning.catalog.constraint.qualification;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.AdminCatalogController;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.ListQuery;
import dev.nextbest.common.catalog.WithWarnings;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.web.Page;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

@RestController
@RequestMapping("/api/v1/qualification-rules")
@Tag(name = "Qualification rules")
class QualificationRulesController
        extends AdminCatalogController<QualificationRule, QualificationRulesController.RuleView> {
    record RuleView(@JsonUnwrapped Entity<QualificationRule> entity, List<String> warnings) implements WithWarnings {}

    private record StageFilter(QualificationRule.@Nullable RuleStage stage) {}

    QualificationRulesController(CatalogStore store) {
        super(store, QualificationRule.class, RuleView.class);
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List, newest first")
    Mono<Page<RuleView>> list(Caller caller, ListQuery query, @RequestParam(required = false) @Nullable String stage) {
        QualificationRule.RuleStage wanted = Binder.bindInput(Json.object().put("stage", stage), StageFilter.class)
                .stage();
        return pageNewestFirst(caller, query, rule -> wanted == null || rule.stage() == wanted);
    }

    /** Takes the short form too: {@code conditions} beside the {@code ruleType} "hard", which drops, or "soft", which lowers. */
    @Override
    protected Entity<QualificationRule> createIn(CatalogEdit edit, ObjectNode fields) {
        String type = fields.path("ruleType").asString("hard");
        if (fields.has("conditions") && !fields.has("config")) {
            List<String> group = List.of("conditions", "combinator");
            fields.set("config", fields.deepCopy().retain(group)).remove(group);
        }
        if (Set.of("hard", "soft").contains(type) && fields.path("config").has("conditions")) {
            fields.put("ruleType", "attribute_condition")
                    .putIfAbsent("stage", fields.stringNode(type.equals("soft") ? "match" : "eligibility"));
        }
        return super.createIn(edit, fields);
    }

    @Override
    protected RuleView view(Entity<QualificationRule> rule, Catalog catalog) {
        return new RuleView(rule, rule.spec().warnings(catalog));
    }
}
