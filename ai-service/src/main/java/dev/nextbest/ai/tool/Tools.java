package dev.nextbest.ai.tool;

import static dev.nextbest.ai.tool.Tool.Owner.DECISIONING;
import static dev.nextbest.ai.tool.Tool.Owner.INTERACTION;
import static java.util.Objects.requireNonNull;

import dev.nextbest.common.ServiceSettings;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.tool.ToolInput;
import dev.nextbest.common.web.ServiceClient;
import java.util.List;
import java.util.Map;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The registry of tools. Each runs as its caller, so that the owning service checks their role and tenant itself. */
@Component
public class Tools {

    private static final List<Tool> ALL = List.of(
            new Tool(
                    "explainDecision",
                    DECISIONING,
                    ToolInput.DecisionQuestion.class,
                    "Why a customer gets, or does not get, each offer"),
            new Tool(
                    "compareOfferEligibility",
                    DECISIONING,
                    ToolInput.OfferComparison.class,
                    "Two to five offers side by side for one customer"),
            new Tool(
                    "listCustomerSuppressions",
                    DECISIONING,
                    ToolInput.OneCustomer.class,
                    "What holds offers back from a customer now"),
            new Tool(
                    "traceCustomerJourney",
                    INTERACTION,
                    ToolInput.JourneyQuestion.class,
                    "A customer's recommendations, outcomes and experiments"),
            new Tool(
                    "analyzeQualificationFunnel",
                    DECISIONING,
                    ToolInput.FunnelQuestion.class,
                    "Where offers drop out, and which rules drop most"),
            new Tool(
                    "analyzeContactPolicySuppression",
                    DECISIONING,
                    ToolInput.SuppressionQuestion.class,
                    "How often contact policies hold offers back"),
            new Tool(
                    "analyzePolicyConflicts",
                    DECISIONING,
                    ToolInput.Nothing.class,
                    "Offers, rules, policies and experiments that contradict each other or do nothing"),
            new Tool(
                    "analyzeOfferPerformance",
                    INTERACTION,
                    ToolInput.PerformanceQuestion.class,
                    "Each offer's rates, revenue and trend"),
            new Tool(
                    "simulateRuleChange",
                    DECISIONING,
                    ToolInput.RuleChange.class,
                    "How many customers pass a rule before and after a change"),
            new Tool(
                    "simulateFrequencyCapChange",
                    DECISIONING,
                    ToolInput.CapChange.class,
                    "Whom another cap on a channel would free or hold back"),
            new Tool(
                    "analyzeModelHealth",
                    DECISIONING,
                    ToolInput.OneModel.class,
                    "A model's accuracy, trend, predictors and freshness"),
            new Tool(
                    "explainModelScoring",
                    DECISIONING,
                    ToolInput.ScoringQuestion.class,
                    "One customer's score, its percentile, and what makes it up"),
            new Tool(
                    "suggestModelImprovements",
                    DECISIONING,
                    ToolInput.OneModel.class,
                    "Predictors, a type and settings that could help a model"),
            new Tool(
                    "detectModelDrift",
                    DECISIONING,
                    ToolInput.OneModel.class,
                    "Whether customers or their responses have changed under a model"),
            new Tool(
                    "runHealthCheck",
                    DECISIONING,
                    ToolInput.HealthQuestion.class,
                    "All diagnostics at once, cached for five minutes"),
            new Tool(
                    "analyzeCrossModule",
                    DECISIONING,
                    ToolInput.Nothing.class,
                    "Problems that show only when outcomes, policies, models and flows are read together"));

    private final Map<Tool.Owner, ServiceClient> owners;

    Tools(ServiceClient.Factory clients, ServiceSettings settings) {
        this.owners = Map.of(
                DECISIONING,
                clients.to("decisioning", settings.decisioningUrl()),
                INTERACTION,
                clients.to("interaction", settings.interactionUrl()));
    }

    public List<Tool> all() {
        return ALL;
    }

    /** The tenant is always the caller's, so a {@code tenantId} among the parameters is dropped. */
    public Mono<JsonNode> call(Caller caller, String name, ObjectNode parameters) {
        return Mono.defer(() -> {
            Tool tool = named(name);
            Record input = Binder.bindInput(parameters.deepCopy().without("tenantId"), tool.parameters(), "params");
            return requireNonNull(owners.get(tool.owner())).postAs(caller, ToolInput.PATH + tool.name(), input);
        });
    }

    private static Tool named(String name) {
        return ALL.stream().filter(tool -> tool.name().equals(name)).findFirst().orElseThrow(() -> {
            List<String> names = ALL.stream().map(Tool::name).toList();
            return ApiException.badRequest("tool: there is no tool named %s. %s"
                    .formatted(
                            Text.quote(name),
                            Text.nearest(name, names)
                                    .map(nearest -> "Did you mean " + Text.quote(nearest) + "?")
                                    .orElse("The tools are " + String.join(", ", names) + ".")));
        });
    }
}
