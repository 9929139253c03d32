package dev.nextbest.ai.tool;

import static dev.nextbest.ai.tool.Tool.Subject.CONTENT;
import static dev.nextbest.ai.tool.Tool.Subject.CREATING;
import static dev.nextbest.ai.tool.Tool.Subject.DECISIONS;
import static dev.nextbest.ai.tool.Tool.Subject.DIAGNOSIS;
import static dev.nextbest.ai.tool.Tool.Subject.EDITING;
import static dev.nextbest.ai.tool.Tool.Subject.FLOWS;
import static dev.nextbest.ai.tool.Tool.Subject.MODELS;

import java.util.List;
import java.util.stream.Stream;

/** The page that the user is on. A model chooses better among fewer tools, and each costs tokens. */
public enum ToolContext {
    SCHEMAS("/data/schemas", "Data"),
    PIPELINES("/data/flow-pipelines", "Data"),
    DATA("/data", "Data"),
    FLOW_STUDIO("/studio/decision-flows", "Studio"),
    TREATMENTS("/studio/treatments", "Studio"),
    ALGORITHMS("/algorithms", "Algorithms"),
    DASHBOARDS("/dashboards", "Dashboards"),
    GENERAL("", "General");

    private final String prefix;
    private final String module;

    ToolContext(String prefix, String module) {
        this.prefix = prefix;
        this.module = module;
    }

    public static ToolContext at(String route) {
        String path = route.replaceFirst("(?s)[?#].*", "") + "/";
        return Stream.of(values())
                .filter(context -> path.startsWith(context.prefix + "/"))
                .findFirst()
                .orElse(GENERAL);
    }

    public String module() {
        return module;
    }

    boolean offers(Tool tool) {
        return tool.subject() == Tool.Subject.BASICS
                || switch (this) {
                    case SCHEMAS -> isNamed(tool, "addSchemaField", "getSchemaFields", "createSchema");
                    case PIPELINES -> isNamed(tool, "getSchemaFields", "createFlowPipeline", "updateFlowPipeline");
                    case DATA -> isNamed(tool, "createConnector", "testConnector");
                    case FLOW_STUDIO -> isAbout(tool, CREATING, EDITING, FLOWS, DECISIONS, DIAGNOSIS);
                    case TREATMENTS ->
                        isAbout(tool, CREATING, CONTENT)
                                || isNamed(
                                        tool,
                                        "updateCreative",
                                        "deleteEntity",
                                        "restoreEntity",
                                        "previewRecommendation",
                                        "getReport");
                    case ALGORITHMS ->
                        isAbout(tool, MODELS)
                                || isNamed(
                                        tool,
                                        "createModel",
                                        "updateModel",
                                        "createExperiment",
                                        "updateExperiment",
                                        "analyzeModelHealth",
                                        "explainModelScoring",
                                        "suggestModelImprovements",
                                        "detectModelDrift",
                                        "getUpliftResults");
                    case DASHBOARDS ->
                        isNamed(tool, "runHealthCheck", "analyzeOfferPerformance", "analyzePolicyConflicts");
                    case GENERAL -> true;
                };
    }

    private static boolean isNamed(Tool tool, String... names) {
        return List.of(names).contains(tool.name());
    }

    private static boolean isAbout(Tool tool, Tool.Subject... subjects) {
        return List.of(subjects).contains(tool.subject());
    }
}
