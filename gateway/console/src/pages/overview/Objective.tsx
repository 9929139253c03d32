import type { ButtonProps } from "@mantine/core";
import { api, queryClient, unwrap } from "../../api/client";
import { type Entities, useAll } from "../../api/collections";
import { randomId } from "../../api/files";
import { type Field, FormButton } from "../../form/Form";
import { eventTypeField, propertyField } from "../../form/eventFields";
import { referenceField } from "../../form/referenceFields";
import { choiceField } from "../../form/simpleFields";
import { t } from "../../i18n";
import { type Values, asText } from "../../values/values";
import { type ScoreMethod, publishedVersionOf, scoreSettingsIn, withScoreSettings } from "../studio/scoreMethod";

type Flow = Entities["decision-flows"];

const OBJECTIVES = ["propensity", "expected_value", "uplift"] satisfies ScoreMethod[];

/** The flow that a tenant starts with names no method. */
export function hasObjective(flow: Flow): boolean {
  return scoreSettingsIn(publishedVersionOf(flow)?.configSnapshot).method !== undefined;
}

/** A new tenant has no goal yet, so it says which event is one. */
function fieldsFor(flow: Flow, hasGoals: boolean): Field[] {
  const when = (values: Values) => values.method === "uplift";
  const edited = JSON.stringify(flow.draftConfig) !== JSON.stringify(publishedVersionOf(flow)?.configSnapshot);
  return [
    choiceField("method", "What do you want more of?", OBJECTIVES, {
      prefix: "objective_",
      required: true,
      wide: true,
      help: "For revenue, give each offer its revenue or margin. To measure added revenue, a tenth of the customers get no offer.",
      warning: () => (edited ? t("The flow's draft has other changes, which are published too.") : undefined),
    }),
    ...(hasGoals
      ? [referenceField("goalId", "Goal", "goals", { required: true, when })]
      : [
          eventTypeField({ required: true, when, help: "The event that is your goal, such as purchase." }),
          propertyField("valueProperty", "Property with the value", { when, help: "Empty means no revenue." }),
        ]),
  ];
}

async function createGoal({ eventType, valueProperty }: Values): Promise<string> {
  const body = {
    name: asText(eventType),
    eventType: asText(eventType),
    valueProperty: asText(valueProperty) || undefined,
  };
  const { id } = await unwrap(api.POST("/goals", { body }));
  // Should a later step fail, the form offers this goal instead of making it again.
  await queryClient.invalidateQueries({ queryKey: ["goals"] });
  return id;
}

async function publish({ id, version, draftConfig }: Flow, values: Values) {
  const { method } = values;
  const goalId = method === "uplift" ? (values.goalId ?? (await createGoal(values))) : undefined;
  await api.PUT("/decision-flows", {
    body: { id, version, draftConfig: withScoreSettings(draftConfig, { method, goalId }, randomId()) },
  });
  await api.POST("/decision-flows/publish", { body: { id } });
}

export function ObjectiveButton({ flow, button }: { flow: Flow; button: ButtonProps }) {
  const hasGoals = !!useAll("goals").data?.length;
  const { method, goalId } = scoreSettingsIn(publishedVersionOf(flow)?.configSnapshot);
  return (
    <FormButton
      title={t("Choose an objective")}
      about={t("It sets how the flow “{{name}}” ranks offers. You can change it there at any time.", {
        name: flow.name,
      })}
      least="editor"
      button={button}
      fields={fieldsFor(flow, hasGoals)}
      initial={OBJECTIVES.some((one) => one === method) ? { method, goalId } : {}}
      submit={t("Publish")}
      done={t("Published")}
      onSubmit={(values) => publish(flow, values)}
    />
  );
}
