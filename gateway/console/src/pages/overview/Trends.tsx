import { BarChart } from "@mantine/charts";
import { Anchor } from "@mantine/core";
import { Link } from "react-router";
import { type Schemas, api } from "../../api/client";
import { downloadFile } from "../../api/files";
import { useRead } from "../../api/hooks";
import { t } from "../../i18n";
import { format } from "../../i18n/format";
import { DataTable } from "../../ui/DataTable";
import { ActionButton } from "../../ui/buttons";
import { Stat } from "../../ui/figures";
import { Section } from "../../ui/layout";
import { Loaded } from "../../ui/states";
import { ConversionSplit } from "./ConversionSplit";

const REFRESH = () => 15_000;

export function useDailyDecisions(days: number) {
  return useRead(["decisions", days], () => api.GET("/decisions/daily", { params: { query: { days } } }));
}

function useReport(groupBy: "day" | "offer", from: string) {
  return useRead(
    ["report", groupBy, from],
    () => api.GET("/reports", { params: { query: { groupBy, from } } }),
    REFRESH,
  );
}

function Trend({
  label,
  note,
  days,
  color,
}: {
  label: string;
  note?: string;
  days: { day: string; value: number }[];
  color: string;
}) {
  const total = days.reduce((sum, { value }) => sum + value, 0);
  return (
    <Section>
      <Stat label={label} value={format.number(total, 0)} note={total > 0 ? note : t("There is nothing here yet.")} />
      <BarChart
        h={130}
        data={days.map(({ day, value }) => ({ day: format.day(day), value }))}
        dataKey="day"
        series={[{ name: "value", label, color }]}
        valueFormatter={(value) => format.number(value)}
        tickLine="none"
        xAxisProps={{ minTickGap: 36 }}
        yAxisProps={{ width: 40, tickCount: 3, allowDecimals: false, tickFormatter: format.short }}
        barProps={{ radius: 2 }}
      />
    </Section>
  );
}

function DailyCharts({ decisions }: { decisions: Schemas["DecisionsOfDay"][] }) {
  const query = useReport("day", decisions[0]?.day ?? "");
  const made = decisions.reduce((sum, day) => sum + day.decisions, 0);
  const withOffer = decisions.reduce((sum, day) => sum + day.withOffer, 0);
  return (
    <Loaded query={query}>
      {({ data, total, organic }) => {
        const split = organic && (organic.conversions !== 0 || organic.revenue !== 0);
        const of = (figure: "conversions" | "revenue") =>
          decisions.map(({ day }) => ({ day, value: data.find((row) => row.key === day)?.[figure] ?? 0 }));
        return (
          <>
            <div className="split">
              <Trend
                label={t("Decisions")}
                color="indigo.5"
                days={decisions.map(({ day, decisions: value }) => ({ day, value }))}
                note={t("{{share}} had an offer", { share: format.percent(made ? withOffer / made : null) })}
              />
              <Trend
                label={split ? t("Credited conversions") : t("Conversions")}
                color="teal.6"
                days={of("conversions")}
                note={t("{{share}} of impressions", { share: format.percent(total.conversionRate?.value) })}
              />
              <Trend
                label={split ? t("Credited revenue") : t("Revenue")}
                color="grape.5"
                days={of("revenue")}
                note={t("{{value}} for each conversion", {
                  value: format.number(total.conversions ? total.revenue / total.conversions : null),
                })}
              />
            </div>
            {split && (
              <Section title={t("Credited and organic")}>
                <ConversionSplit credited={total} organic={organic} />
              </Section>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

export function Trends({ days }: { days: number }) {
  return <Loaded query={useDailyDecisions(days)}>{({ data }) => <DailyCharts decisions={data} />}</Loaded>;
}

export function BestOffers({ days }: { days: number }) {
  return <Loaded query={useDailyDecisions(days)}>{({ data }) => <OfferTable from={data[0]?.day ?? ""} />}</Loaded>;
}

function OfferTable({ from }: { from: string }) {
  const rows = useReport("offer", from).data?.data ?? [];
  return (
    rows.length > 0 && (
      <Section
        title={t("Offers by revenue")}
        actions={
          <ActionButton size="xs" least="viewer" run={() => downloadFile(`/reports/export?groupBy=offer&from=${from}`)}>
            {t("Export CSV")}
          </ActionButton>
        }
      >
        <DataTable
          rows={rows.toSorted((one, other) => other.revenue - one.revenue)}
          pageSize={6}
          columns={[
            {
              heading: t("Offer"),
              cell: (row) => (
                <Anchor component={Link} to={`/studio/offers/${row.key}`}>
                  {row.name ?? row.key}
                </Anchor>
              ),
            },
            { heading: t("Impressions"), figure: (row) => row.impressions },
            { heading: t("Click rate"), figure: (row) => row.clickRate?.value, show: format.percent },
            { heading: t("Conversions"), figure: (row) => row.conversions },
            { heading: t("Revenue"), figure: (row) => row.revenue },
          ]}
        />
      </Section>
    )
  );
}
