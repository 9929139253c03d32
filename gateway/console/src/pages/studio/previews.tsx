import { Loader } from "@mantine/core";
import { type Schemas, api, unwrap } from "../../api/client";
import { useCustomerSchemas } from "../../api/collections";
import { usePreview } from "../../api/hooks";
import { useCan } from "../../api/session";
import type { Draft } from "../../catalog/kind";
import { type Condition, comparisonsIn, conditionInWords, isWhole } from "../../form/conditions";
import { counted, t } from "../../i18n";
import { format } from "../../i18n/format";
import { DataTable } from "../../ui/DataTable";
import { LinkButton } from "../../ui/buttons";
import { Meter, Stat } from "../../ui/figures";
import { Note, Section } from "../../ui/layout";
import { Empty, Loaded, Warnings } from "../../ui/states";

function Busy({ busy }: { busy: boolean }) {
  return busy && <Loader size="xs" role="status" aria-label={t("Loading")} />;
}

function NoCustomers() {
  return (
    <Empty text={t("A preview needs customers to try it on.")}>
      <LinkButton to="/data/import" variant="default">
        {t("Import customers")}
      </LinkButton>
    </Empty>
  );
}

function ComparisonReach({ comparison, schema }: { comparison: Condition; schema: string }) {
  const { field, operator, value, onMissing, ignoreCase, as } = comparison;
  const request = {
    ruleType: "attribute_condition",
    schema,
    field,
    operator,
    value,
    onMissing,
    ignoreCase,
    as,
  } as Schemas["ReachRequest"];
  const { query } = usePreview("reach", request, (body) => api.POST("/qualification-rules/reach-estimate", { body }));
  return (
    <Loaded query={query}>
      {({ qualifyingShare: { estimate }, population, fieldDistribution: spread, missing }) => (
        <div>
          <Meter label={conditionInWords(comparison)} share={estimate} value={format.percent(estimate)} />
          <Note>
            {t("About {{reached}} of {{customers}}.", {
              reached: format.number(estimate * population, 0),
              customers: counted("customers", population),
            })}{" "}
            {spread &&
              t("Half of all customers lie between {{low}} and {{high}}.", {
                low: format.number(spread.p25),
                high: format.number(spread.p75),
              })}{" "}
            {missing > 0 && t("Some have no value.")}
          </Note>
        </div>
      )}
    </Loaded>
  );
}

/** How many customers match each comparison of a stored field, taken alone. */
export function ReachPreview({ condition }: { condition: Condition }) {
  const schemas = useCustomerSchemas();
  const known = comparisonsIn(condition)
    .filter(isWhole)
    .flatMap((comparison) => {
      const schema = schemas?.find(({ fields }) =>
        fields.some(({ name }) => name === comparison.field?.replace(/^customer\./, "").replace(/\..*/, "")),
      );
      return schema ? [{ comparison, schema: schema.name }] : [];
    });
  return (
    useCan()("editor") &&
    known.length > 0 && (
      <Section title={t("Reach")}>
        {known.slice(0, 8).map((each, index) => (
          <ComparisonReach key={index} {...each} />
        ))}
      </Section>
    )
  );
}

export function useReplay(changes: Schemas["Changes"] | undefined) {
  const allowed = useCan()("editor");
  const hasCustomers = useCustomerSchemas()?.length !== 0;
  const request = changes && allowed && hasCustomers ? { changes, limit: 3 } : undefined;
  const preview = usePreview("replay", request, async (body) => ({
    // Only a larger sample than the default becomes a job.
    data: (await unwrap(api.POST("/simulations/replay", { body }))) as Schemas["ReplayReport"],
  }));
  return { ...preview, allowed, hasCustomers, asked: !!request };
}

/** What saving an offer, a rule or a policy would do. A draft is tried as if it were active. */
export function ChangePreview({ list, draft }: { list: "offers" | "rules" | "policies"; draft: Draft<unknown> }) {
  const { saved, values, body, changed } = draft;
  const isDraft = values.status === "draft";
  // A new one goes by a name that stays free, also while it is being saved.
  const change = {
    ...body,
    version: undefined,
    ...(!saved && { name: `(${t("Preview")})` }),
    ...(isDraft && { status: "active" }),
  };
  const replay = useReplay(draft.complete && (changed || isDraft || !saved) ? { [list]: [change] } : undefined);
  return <ReplayPanel replay={replay} />;
}

export function ReplayPanel({ replay }: { replay: ReturnType<typeof useReplay> }) {
  const { query, busy, allowed, hasCustomers, asked } = replay;
  return (
    allowed && (
      <Section
        title={t("Impact on decisions")}
        about={t("Your customers' top three offers, as they are now and with this in force.")}
        actions={<Busy busy={asked && busy} />}
      >
        {!hasCustomers ? (
          <NoCustomers />
        ) : !asked ? (
          <Note>{t("Fill in the form or change it, and the impact shows here.")}</Note>
        ) : (
          <Loaded query={query}>{(report) => <ReplayFigures report={report} />}</Loaded>
        )}
      </Section>
    )
  );
}

function ReplayFigures({ report }: { report: Schemas["ReplayReport"] }) {
  const { expectedValue, leftWithNoOffer } = report;
  const moved = report.offerMix
    .filter((mix) => mix.before !== mix.after)
    .toSorted((one, other) => Math.abs(other.after - other.before) - Math.abs(one.after - one.before));
  return (
    <>
      <div className="tiles">
        <Stat
          label={t("Decisions that change")}
          value={format.percent(report.changedPercent / 100)}
          note={t("Tried on {{customers}}", { customers: counted("customers", report.replayed) })}
        />
        <Stat label={t("Left with no offer")} value={format.number(leftWithNoOffer.count)} />
        <Stat
          label={t("Expected value")}
          value={format.number(expectedValue.after)}
          note={t("Now {{value}}", { value: format.number(expectedValue.before) })}
        />
      </div>
      <Warnings list={report.warnings} />
      <DataTable
        rows={moved}
        pageSize={6}
        columns={[
          { heading: t("Offer"), cell: (mix) => mix.offerName },
          { heading: t("Before"), figure: (mix) => mix.before },
          { heading: t("After"), figure: (mix) => mix.after },
        ]}
      />
      {report.examples.slice(0, 2).map((example) => (
        <Note key={example.customerId}>
          <b>{example.customerId}:</b> {example.reason}
        </Note>
      ))}
    </>
  );
}
