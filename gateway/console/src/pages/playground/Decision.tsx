import { Anchor, Stack } from "@mantine/core";
import type { ReactNode } from "react";
import { Link } from "react-router";
import type { Schemas } from "../../api/client";
import { customerPath } from "../data/paths";
import { type Phrase, counted, t } from "../../i18n";
import { format } from "../../i18n/format";
import { DataTable } from "../../ui/DataTable";
import { Meter } from "../../ui/figures";
import { Note, Section } from "../../ui/layout";
import { Empty, Status, Warnings } from "../../ui/states";
import { RankedOffer } from "./RankedOffer";
import { whyEmpty } from "./wording";

type Explanation = Schemas["Explanation"];

/** The stages in their order, in the groups that the funnel shows. */
const FUNNEL: [Phrase, Explanation["stage"][]][] = [
  ["Available now", ["status", "inventory", "schedule", "excluded"]],
  ["On this channel", ["creative", "consent"]],
  ["Pass the rules", ["eligibility", "fit", "filter", "placement"]],
  ["Within caps and budgets", ["contact_policy", "budget"]],
];

function Funnel({ all }: { all: Explanation[] }) {
  const left = (step: number) => {
    const stages = FUNNEL.slice(0, step + 1).flatMap(([, group]) => group);
    return all.filter(({ verdict, stage }) => verdict !== "blocked" || !stages.includes(stage)).length;
  };
  const bar = (label: Phrase, count: number, color?: string) => (
    <Meter key={label} label={t(label)} share={count / (all.length || 1)} value={format.number(count)} color={color} />
  );
  return (
    <Section title={t("Funnel")}>
      {bar("All offers", all.length)}
      {FUNNEL.map(([label], step) => bar(label, left(step)))}
      {bar("Chosen", all.filter(({ verdict }) => verdict === "selected").length, "teal")}
    </Section>
  );
}

function Reason({ of: { reason, ruleId, stage } }: { of: Explanation }) {
  const page = stage === "contact_policy" ? "contact-policies" : "qualification-rules";
  return (
    <Note>
      {reason}{" "}
      {ruleId && (
        <Anchor component={Link} underline="always" to={`/studio/${page}/${ruleId}`}>
          {t("Open")}
        </Anchor>
      )}
    </Note>
  );
}

export function Decision({ decision, actions }: { decision: Schemas["Recommendation"]; actions: ReactNode }) {
  const all = decision.explanation ?? [];
  const { customerId, meta } = decision;
  const notes = [
    !meta.knownCustomer && t("This customer has no stored profile, so only the attributes above count."),
    decision.controlGroup &&
      !meta.uplift?.control &&
      t("This customer is in the holdout, and gets offers by priority alone."),
    decision.degradedScoring && t("The model is not available, so the offers are ranked by priority."),
  ];
  return (
    <div className="split">
      <Section
        major
        title={counted("offers", decision.count)}
        about={
          meta.knownCustomer ? (
            <Anchor component={Link} to={customerPath(customerId)}>
              {customerId}
            </Anchor>
          ) : (
            customerId
          )
        }
        actions={actions}
      >
        <Warnings list={notes.filter((note) => note !== false)} />
        {decision.count === 0 && <Empty text={whyEmpty(decision)} />}
        {decision.decisions.map((offer) => (
          <RankedOffer
            key={offer.rank}
            offer={offer}
            decision={decision}
            explanation={all.find(({ offerId }) => offerId === offer.offerId)}
          />
        ))}
        {meta.dryRun && decision.count > 0 && (
          <Note>{t("This is a dry run. An outcome can be reported for a real decision.")}</Note>
        )}
      </Section>
      <Stack>
        <Funnel all={all} />
        <Section title={t("Why not the others?")}>
          <DataTable
            rows={["blocked", "outranked"].flatMap((wanted) => all.filter(({ verdict }) => verdict === wanted))}
            pageSize={8}
            empty={<Note>{t("There are no others.")}</Note>}
            columns={[
              {
                heading: t("Offer"),
                cell: (other) => (
                  <>
                    <Anchor component={Link} to={`/studio/offers/${other.offerId}`} fw={500}>
                      {other.offerName}
                    </Anchor>
                    <Reason of={other} />
                  </>
                ),
              },
              { heading: t("Verdict"), cell: (other) => <Status code={other.verdict} /> },
            ]}
          />
        </Section>
      </Stack>
    </div>
  );
}
