import { LineChart } from "@mantine/charts";
import { type Schemas, api, byId } from "../../api/client";
import { type Entities, useNames } from "../../api/collections";
import { useRead } from "../../api/hooks";
import { t } from "../../i18n";
import { format } from "../../i18n/format";
import { DataTable } from "../../ui/DataTable";
import { EstimateStat, withRange } from "../../ui/figures";
import { Note, Section } from "../../ui/layout";
import { Loaded, Status } from "../../ui/states";
import { publishedVersionOf } from "./scoreMethod";

type Results = Schemas["UpliftResults"];

export function UpliftReport({ entity: flow }: { entity: Entities["decision-flows"] }) {
  return publishedVersionOf(flow)?.summary.scoringMethod === "uplift" && <Uplift flowId={flow.id} />;
}

function Uplift({ flowId }: { flowId: string }) {
  const query = useRead(["uplift", flowId], () => api.GET("/decision-flows/{id}/uplift", byId(flowId)));
  return (
    <Loaded query={query}>
      {(results) => (
        <div className="split">
          <Groups results={results} />
          {!results.tooLittleData && <QiniCurve results={results} />}
        </div>
      )}
    </Loaded>
  );
}

function Groups({ results }: { results: Results }) {
  const goal = useNames("goals")(results.goalId);
  return (
    <Section
      major
      title={t("What the offers add")}
      about={t(
        "For the goal “{{goal}}”, before the cost of the contacts. The totals' intervals hold however often you look.",
        { goal },
      )}
      actions={<Status code={results.conclusion} />}
    >
      <div className="tiles">
        <EstimateStat label={t("Added revenue")} of={results.addedRevenue} show={format.money} />
        <EstimateStat
          label={t("Added customers who reached the goal")}
          of={results.addedResponders}
          show={(count) => format.number(count, 0)}
        />
      </div>
      {results.tooLittleData && (
        <Note>
          {t("Too little data. Both groups need 100 customers, and the control group about 5 who reached the goal.")}
        </Note>
      )}
      <DataTable
        rows={[
          { name: t("May get offers"), ...results.treated },
          { name: t("Control group"), ...results.control },
        ]}
        columns={[
          { heading: t("Group"), cell: (group) => group.name },
          { heading: t("Customers"), figure: (group) => group.customers },
          {
            heading: t("Reached the goal"),
            cell: (group) => (group.customers ? withRange(group.rate, format.percent) : "–"),
          },
          {
            heading: t("Value for each customer"),
            cell: (group) => (group.customers ? withRange(group.valuePerCustomer, format.money) : "–"),
          },
        ]}
      />
    </Section>
  );
}

/** In customers, where the goal has too few values to speak of revenue. */
function QiniCurve({ results: { qini, addedRevenue } }: { results: Results }) {
  const measure = addedRevenue ? "addedRevenue" : "addedResponders";
  const total = qini.at(-1)?.[measure] ?? 0;
  return (
    <Section
      title={t("Qini curve")}
      about={t(
        "What was added among the share of customers with the highest predictions. Above the diagonal, the model finds those whom an offer moves.",
      )}
    >
      <LineChart
        h={230}
        data={qini.map((point) => ({ ...point, diagonal: point.share * total }))}
        dataKey="share"
        curveType="linear"
        withDots={false}
        withLegend
        series={[
          { name: "diagonal", label: t("In random order"), color: "gray.6", strokeDasharray: "4 4" },
          {
            name: measure,
            label: t(addedRevenue ? "Added revenue" : "Added customers who reached the goal"),
            color: "teal.6",
          },
        ]}
        valueFormatter={(value) => format.number(value, 0)}
        xAxisProps={{ type: "number", domain: [0, 1], tickFormatter: format.percent }}
        yAxisProps={{ width: 48, tickFormatter: format.short }}
        tooltipProps={{ labelFormatter: (share) => format.percent(Number(share)) }}
      />
    </Section>
  );
}
