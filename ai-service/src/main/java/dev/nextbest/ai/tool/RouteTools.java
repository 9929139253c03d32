package dev.nextbest.ai.tool;

import static dev.nextbest.ai.tool.Tool.Subject.ADMINISTRATION;
import static dev.nextbest.ai.tool.Tool.Subject.CONTENT;
import static dev.nextbest.ai.tool.Tool.Subject.DATA;
import static dev.nextbest.ai.tool.Tool.Subject.DECISIONS;
import static dev.nextbest.ai.tool.Tool.Subject.FLOWS;
import static dev.nextbest.ai.tool.Tool.Subject.MODELS;
import static dev.nextbest.ai.tool.Tool.Subject.OUTCOMES;

import dev.nextbest.common.json.Json;

/** The tools that stand for one public route each. Keys, governance and proposals have none, on purpose. */
final class RouteTools {
    private RouteTools() {}

    static void addTo(ToolFactory scenario, BackendService backend) {
        switch (backend) {
            case DECISIONING -> {
                addData(scenario);
                addDecisions(scenario);
                addFlows(scenario);
                addModels(scenario);
                scenario.reading(
                        "getCreativeResults",
                        CONTENT,
                        "GET /offers/{offerId}/creative-results",
                        "Which of an offer's creatives and A/B variants does best, with intervals.");
                scenario.reading(
                        "getTenantSettings",
                        ADMINISTRATION,
                        "GET /tenant-settings",
                        "Read the time zone, retention and holdout.");
                scenario.setting(
                        "updateTenantSettings",
                        ADMINISTRATION,
                        "PUT /tenant-settings",
                        "tenant_settings",
                        "Change the given settings.");
            }
            case INTERACTION -> addOutcomes(scenario);
            case AUDIT -> {
                scenario.reading("listAuditLogs", ADMINISTRATION, "GET /audit-logs", "Who changed what, newest first.");
                scenario.reading(
                        "verifyAuditLog",
                        ADMINISTRATION,
                        "GET /audit-logs/verify",
                        "Check that the audit log was not tampered with.");
            }
        }
    }

    private static void addData(ToolFactory scenario) {
        scenario.reading("getSchemaFields", DATA, "GET /schemas/{schemaId}", "Read a schema's fields and their types.");
        scenario.reading(
                "getSchemaStatistics",
                DATA,
                "GET /schemas/{schemaId}/stats",
                "Ranges and common values of a schema's fields.");
        scenario.reading("listSchemaRows", DATA, "GET /schemas/{schemaId}/data", "List a schema's rows.");
        scenario.action("addSchemaRows", DATA, "POST /schemas/{id}/data", EntityKind.SCHEMA, "Add rows to a schema.");
        scenario.reading(
                "analyzeSegmentOverlap", DATA, "POST /segments/overlap", "How far segments share their members.");
        scenario.action(
                "refreshSegment",
                DATA,
                "POST /segments/{id}",
                EntityKind.SEGMENT,
                "Count a segment again. Leave action out.");
        scenario.reading(
                "testConnector",
                DATA,
                "POST /connectors/test",
                "Connect to a saved connector, by its id, and list its columns.",
                Json.object().putNull("authConfig"));
        scenario.action(
                "runFlowPipeline", DATA, "POST /pipelines/{id}/run", EntityKind.PIPELINE, "Run a pipeline now.");
        scenario.reading(
                "listPipelineRuns",
                DATA,
                "GET /pipelines/{pipelineId}/runs",
                "A pipeline's runs, with their row errors.");
        scenario.addition(
                "startSegmentRun",
                DATA,
                "POST /runs",
                "run",
                "Decide for every member of a segment, and record the decisions.");
        scenario.reading("listSegmentRuns", DATA, "GET /runs", "List the runs over segments, with their progress.");
        scenario.reading(
                "getCustomerProfile",
                DATA,
                "GET /customers/{customerId}/profile",
                "A customer's attributes, segments, metrics and opt-outs.");
        scenario.addition(
                "updateCustomerAttributes",
                DATA,
                "PATCH /customers/{customerId}",
                "customer",
                "Create a customer, or change some of their attributes. Null clears one.");
        scenario.addition(
                "mergeVisitor",
                DATA,
                "POST /customers/{customerId}/merge",
                "customer",
                "Make a visitor's history a customer's. It cannot be undone.");
        scenario.reading("listOptOuts", DATA, "GET /consent", "List who has opted out, and of which channel.");
        scenario.setting(
                "updateCustomerConsent",
                DATA,
                "PUT /customers/{customerId}/consent",
                "consent",
                "Opt a customer out of channels, as {\"email\": false}, or back in.");
    }

    private static void addDecisions(ToolFactory scenario) {
        scenario.reading(
                "previewRecommendation",
                DECISIONS,
                "POST /recommend",
                "What a customer would be offered now. Nothing is recorded.",
                Json.object().put("dryRun", true));
        scenario.reading(
                "getDecision",
                DECISIONS,
                "GET /decisions/{recommendationId}",
                "A past decision, with all that it was made from.");
        scenario.reading(
                "estimateRuleReach",
                DECISIONS,
                "POST /qualification-rules/reach-estimate",
                "How many customers a condition would let through.");
        scenario.reading(
                "previewPolicyImpact",
                DECISIONS,
                "POST /contact-policies/impact-preview",
                "Whom a new contact policy would hold offers back from.");
        scenario.reading(
                "replayDecisions",
                DECISIONS,
                "POST /simulations/replay",
                "Compare decisions under the present configuration and under unsaved changes.",
                Json.object().put("async", false));
    }

    private static void addFlows(ToolFactory scenario) {
        scenario.reading(
                "validateDecisionFlow",
                FLOWS,
                "POST /decision-flows/validate",
                "What keeps a flow's draft from being published.");
        scenario.reading(
                "listDecisionFlowVersions", FLOWS, "GET /decision-flows/versions", "List a flow's published versions.");
        scenario.reading(
                "getUpliftResults",
                FLOWS,
                "GET /decision-flows/{decisionFlowId}/uplift",
                "What a flow that ranks by uplift has added over its control group, with intervals and a Qini curve.");
        scenario.action(
                "publishDecisionFlow",
                FLOWS,
                "POST /decision-flows/publish",
                EntityKind.DECISION_FLOW,
                "Make a flow's draft live.");
        scenario.action(
                "rollbackDecisionFlow",
                FLOWS,
                "POST /decision-flows/rollback",
                EntityKind.DECISION_FLOW,
                "Publish an earlier version of a flow again.");
    }

    private static void addModels(ToolFactory scenario) {
        EntityKind model = EntityKind.ALGORITHM_MODEL;
        scenario.reading(
                "scoreWithModel",
                MODELS,
                "POST /algorithm-models/{modelId}/score",
                "One customer's propensity, with what each predictor adds.");
        scenario.reading(
                "evaluateModel",
                MODELS,
                "POST /algorithm-models/{modelId}/evaluate",
                "What a model would have earned on logged decisions.");
        scenario.reading(
                "listModelVersions",
                MODELS,
                "GET /algorithm-models/{modelId}/versions",
                "List a model's saved versions.");
        scenario.action("trainModel", MODELS, "POST /algorithm-models/{id}/train", model, "Train a model afresh.");
        scenario.action(
                "promoteModel",
                MODELS,
                "POST /algorithm-models/{id}/promote",
                model,
                "Move a model to another registry status.");
        scenario.action(
                "rollbackModel",
                MODELS,
                "POST /algorithm-models/{id}/rollback",
                model,
                "Go back to a saved version of a model.");
        scenario.action(
                "resetModelLearning",
                MODELS,
                "POST /algorithm-models/{id}/reset-learning",
                model,
                "Make a model forget all that it has learned.");
        scenario.reading(
                "getExperimentResults",
                MODELS,
                "GET /experiments/{experimentId}/results",
                "An experiment's rates and lift, with intervals.");
        scenario.reading(
                "calculateExperimentPower",
                MODELS,
                "POST /experiments/power-calculator",
                "How many customers and days an experiment needs. Rates are from 0 to 1, and the effect is absolute: 0.02 is two points.");
    }

    private static void addOutcomes(ToolFactory scenario) {
        scenario.reading(
                "getReport",
                OUTCOMES,
                "GET /reports",
                "Impressions, clicks, conversions and revenue. groupBy is offer, creative, abTestVariant, channel or day.");
        scenario.reading(
                "getGoalReport",
                OUTCOMES,
                "GET /reports/goals",
                "Each goal's conversions and revenue, credited to an offer and organic.");
        scenario.reading(
                "listEvents", OUTCOMES, "GET /events", "List what customers did, such as purchases, newest first.");
        scenario.reading(
                "listEventTypes",
                OUTCOMES,
                "GET /event-types",
                "The types of the events, with their counts and properties.");
        scenario.reading(
                "getSummaryData", OUTCOMES, "GET /summary-definitions/{summaryDefinitionId}/data", "Read a summary.");
        scenario.reading(
                "listInteractions",
                OUTCOMES,
                "GET /interaction-history",
                "List recommendations and outcomes, newest first.");
        scenario.reading(
                "listAttributions", OUTCOMES, "GET /attribution", "Which contacts got the credit for conversions.");
        scenario.reading(
                "forecastBudget", OUTCOMES, "POST /offers/budget-forecast", "When an offer's budget will be spent.");
        scenario.reading(
                "listDeadLetters",
                OUTCOMES,
                "GET /dead-letters",
                "List the outcomes and events from Kafka or Segment that were refused.");
        scenario.addition(
                "replayDeadLetter",
                OUTCOMES,
                "POST /dead-letters/{id}/replay",
                "dead_letter",
                "Try a refused outcome or event again.");
        scenario.addition(
                "recordOutcome",
                OUTCOMES,
                "POST /respond",
                "outcome",
                "Record how a customer responded to a creativeId, or to a recommendationId and rank.");
    }
}
