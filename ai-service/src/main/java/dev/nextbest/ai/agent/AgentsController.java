package dev.nextbest.ai.agent;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.catalog.ByIdCatalogController;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.ListQuery;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.web.Page;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@RequestMapping("/api/v1/agents")
@Tag(name = "Agents")
class AgentsController extends ByIdCatalogController<Agent, AgentsController.AgentView> {
    record AgentView(@JsonUnwrapped Entity<Agent> entity) {}

    AgentsController(CatalogStore store) {
        super(store, Agent.class, AgentView.class);
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List, newest first")
    Mono<Page<AgentView>> list(Caller caller, ListQuery query) {
        return pageNewestFirst(caller, query, agent -> true);
    }

    @Override
    protected AgentView view(Entity<Agent> agent, Catalog catalog) {
        return new AgentView(agent);
    }
}
