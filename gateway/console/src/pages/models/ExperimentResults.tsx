import { Box, Group, Text } from "@mantine/core";
import { type Schemas, api, byId } from "../../api/client";
import { useRead } from "../../api/hooks";
import { type Phrase, counted, t, term } from "../../i18n";
import { format } from "../../i18n/format";
import { DataTable } from "../../ui/DataTable";
import { EstimateStat, rangeOf, withRange } from "../../ui/figures";
import { Note } from "../../ui/layout";
import { Loaded, Status } from "../../ui/states";

type Arm = Schemas["ArmResult"];

/** A rate as a bar, with its 95% interval as a line across the end. */
function RateBar({ arm: { rate, arm, customers }, scale }: { arm: Arm; scale: number }) {
  const at = (value: number) => `${(100 * value) / scale}%`;
  return (
    <div>
      <Group justify="space-between" gap="xs" fz="sm">
        <span>
          {term(arm)} · {counted("customers", customers)}
        </span>
        <span>
          <b>{format.percent(rate.estimate)}</b> ({rangeOf(rate, format.percent)})
        </span>
      </Group>
      <Box pos="relative" h={18} aria-hidden>
        <Box h="100%" w={at(rate.estimate)} bdrs="sm" bg={arm === "__holdout__" ? "gray.5" : "indigo.4"} />
        <Box
          pos="absolute"
          top={8}
          h={2}
          left={at(rate.lower)}
          w={at(rate.upper - rate.lower)}
          bg="var(--mantine-color-text)"
        />
      </Box>
    </div>
  );
}

function LiftStats({ comparison: { arm, baseline, lift, valueLift } }: { comparison: Schemas["ArmComparison"] }) {
  const stat = (label: Phrase, relative: Schemas["Estimate"] | null | undefined) =>
    relative && <EstimateStat label={t(label)} of={relative} show={format.change} />;
  return (
    lift && (
      <div>
        <Text size="sm" fw={500}>
          {t("{{arm}} against {{baseline}}", { arm: term(arm), baseline: term(baseline) })}
        </Text>
        <div className="tiles">
          {stat("Response rate", lift.relative)}
          {stat("Value for each customer", valueLift?.relative)}
        </div>
      </div>
    )
  );
}

export function ExperimentResults({ id, brief }: { id: string; brief?: boolean }) {
  const query = useRead(
    ["results", id],
    () => api.GET("/experiments/{id}/results", byId(id)),
    () => 10_000,
  );
  return (
    <Loaded query={query}>
      {({ conclusion, summary, arms, comparisons, customers }) => (
        <>
          {comparisons.map((comparison) => (
            <LiftStats key={comparison.arm + comparison.baseline} comparison={comparison} />
          ))}
          {customers > 0 &&
            arms.map((arm) => (
              <RateBar key={arm.arm} arm={arm} scale={Math.max(...arms.map(({ rate }) => rate.upper))} />
            ))}
          <Note>
            <Status code={conclusion} /> {summary.replace(/__(champion|holdout)__/g, "$1")}
          </Note>
          {!brief && customers > 0 && (
            <DataTable
              rows={arms}
              columns={[
                { heading: t("Group"), cell: ({ arm }) => term(arm) },
                { heading: t("Customers"), figure: (arm) => arm.customers },
                { heading: t("Responders"), figure: (arm) => arm.responders },
                { heading: t("Conversions"), figure: (arm) => arm.conversions },
                {
                  heading: t("Value for each customer"),
                  cell: (arm) => withRange(arm.valuePerCustomer, format.number),
                },
              ]}
            />
          )}
        </>
      )}
    </Loaded>
  );
}
