package dev.nextbest.ai.tool;

import dev.nextbest.common.catalog.Batch;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.text.Text;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The catalog's collections, each with what a model needs to know beyond its fields. */
public enum EntityKind {
    OFFER(
            "Offer",
            "offers",
            "Only an active one is recommended. eligibility is a condition on customer.x, context.x or metric.x. revenueValue or margin is what a conversion is worth. creativeSelection learned gives each customer the creative that suits them."),
    CREATIVE(
            "Creative",
            "creatives",
            "An offer's content for one channel, such as {subject, headline, body, ctaText}. {{first_name}} is a placeholder."),
    CHANNEL("Channel", "channels", "A way to reach customers. Flows that rank by money subtract its costPerContact."),
    PLACEMENT("Placement", "placements", "A position on a channel."),
    CATEGORY("Category", "categories", "A group of offers."),
    SUB_CATEGORY("SubCategory", "sub-categories", "A group within a category."),
    SCHEMA("Schema", "schemas", "The typed fields of a table of customer data."),
    SEGMENT("Segment", "segments", "The customers of a schema who pass all filters."),
    QUALIFICATION_RULE("QualificationRule", "qualification-rules", "It says who may get an offer."),
    CONTACT_POLICY(
            "ContactPolicy",
            "contact-policies",
            "It says how often and when. The scope global counts all of a customer's contacts. A cap's maxFrequency goes with periodDays."),
    DECISION_FLOW(
            "DecisionFlow",
            "decision-flows",
            "The draft takes effect when it is published. Nodes stand in the order in which their types are listed. Only inventory is needed. The score node's method expected_value seeks revenue, and uplift the revenue that offers add. Both take learnValue, need offers with a value, and may make no offer. Only uplift takes controlPercent, and it needs a goalId."),
    FLOW_ROUTE("FlowRoute", "flow-routes", "It picks the flow for a channel or a placement."),
    BEHAVIORAL_METRIC(
            "BehavioralMetric",
            "behavioral-metrics",
            "A count or sum of a customer's outcomes, or with eventType of their events, which conditions read as metric.name. Over events, sourceField is a property and filters read event.x."),
    ALGORITHM_MODEL(
            "Model",
            "algorithm-models",
            "It predicts who responds to an offer. predictors may list fields, context.x, metric.x, history, and * for all the usual ones. A scorecard needs a config {rules: [{field, operator, value, points}]}, and an external_endpoint {url}."),
    CONNECTOR(
            "Connector",
            "connectors",
            "A source of customer data. Never ask for its credentials: the user adds them afterwards."),
    PIPELINE(
            "FlowPipeline",
            "pipelines",
            "It copies a connector's rows into a schema. schedule is cron. A formula reads the row, as in row.a * 2."),
    EXPERIMENT("Experiment", "experiments", "It splits customers between models and a holdout."),
    OUTCOME_TYPE("OutcomeType", "outcome-types", "A kind of response, such as click."),
    GOAL(
            "Goal",
            "goals",
            "It makes the events of a type conversions of the offer that was shown before. condition reads event.x."),
    SUMMARY_DEFINITION("SummaryDefinition", "summary-definitions", "Outcomes summed by period and dimension.");

    private final String noun;
    private final String collection;
    private final String hint;

    EntityKind(String noun, String collection, String hint) {
        this.noun = noun;
        this.collection = collection;
        this.hint = hint;
    }

    public BackendService backend() {
        return this == OUTCOME_TYPE || this == GOAL || this == SUMMARY_DEFINITION
                ? BackendService.INTERACTION
                : BackendService.DECISIONING;
    }

    public String path() {
        return "/" + collection;
    }

    public Batch.Step step(String key, Batch.Verb verb, String id, ObjectNode fields) {
        return new Batch.Step(key, verb, Text.lower(this), id, fields);
    }

    public Mono<JsonNode> read(BackendClient backends, Caller caller, String id) {
        return backends.get(caller, backend(), "/api/v1" + path() + "/{id}", id);
    }

    String noun() {
        return noun;
    }

    String nouns() {
        return noun.endsWith("y") ? noun.substring(0, noun.length() - 1) + "ies" : noun + "s";
    }

    String label() {
        return Text.lower(this).replace('_', ' ');
    }

    String hint() {
        return hint;
    }
}
