import { type ButtonProps, Group } from "@mantine/core";
import { IconCheck } from "@tabler/icons-react";
import { Fragment, type ReactNode } from "react";
import { type Entities, useAll } from "../../api/collections";
import { useCan } from "../../api/session";
import { type Phrase, t } from "../../i18n";
import { LinkButton } from "../../ui/buttons";
import { Section } from "../../ui/layout";
import { ObjectiveButton, hasObjective } from "./Objective";
import { useDailyDecisions } from "./Trends";

interface Step {
  key: string;
  done: boolean;
  show: (look: ButtonProps) => ReactNode;
}

/** Shown until there has been a decision. */
export function GettingStarted() {
  const decisions = useDailyDecisions(90).data?.data;
  return useCan()("editor") && decisions?.every((day) => day.decisions === 0) && <Steps />;
}

function Steps() {
  const flow = useAll("decision-flows").data?.find(({ isDefault }) => isDefault);
  const page = (label: Phrase, to: string, done: boolean): Step => ({
    key: to,
    done,
    show: (look) => (
      <LinkButton to={to} {...look}>
        {t(label)}
      </LinkButton>
    ),
  });
  const objective = (of: Entities["decision-flows"]): Step => ({
    key: "objective",
    done: hasObjective(of),
    show: (look) => <ObjectiveButton flow={of} button={look} />,
  });
  const steps = [
    ...(flow ? [objective(flow)] : []),
    page("Import customers", "/data/import", !!useAll("schemas").data?.length),
    page("Create a channel", "/studio/channels/new", !!useAll("channels").data?.length),
    page("Create an offer", "/studio/offers/new", !!useAll("offers").data?.length),
    page("Give it a creative", "/studio/creatives/new", !!useAll("creatives").data?.length),
    page("Make a first decision", "/playground", false),
  ];
  const next = steps.find((step) => !step.done);
  return (
    <Section title={t("Getting started")}>
      <Group gap="xs">
        {steps.map((step, index) => (
          <Fragment key={step.key}>
            {step.show({
              variant: step === next ? "filled" : "default",
              leftSection: step.done ? <IconCheck size={16} role="img" aria-label={t("Done")} /> : index + 1,
            })}
          </Fragment>
        ))}
      </Group>
    </Section>
  );
}
