package dev.nextbest.decisioning.rule;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.AdminCatalogController;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.ListQuery;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.web.Page;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@RequestMapping("/api/v1/qualification-rules")
@Tag(name = "Qualification rules")
class QualificationRulesController
        extends AdminCatalogController<QualificationRule, QualificationRulesController.RuleView> {
    record RuleView(@JsonUnwrapped Entity<QualificationRule> entity, List<String> warnings) {}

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

    @Override
    protected RuleView view(Entity<QualificationRule> rule, Catalog catalog) {
        return new RuleView(rule, rule.spec().warnings(catalog));
    }
}
