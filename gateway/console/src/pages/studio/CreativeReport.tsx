import { Anchor } from "@mantine/core";
import { Link } from "react-router";
import { type Schemas, api, byId } from "../../api/client";
import { type Entities, useNames } from "../../api/collections";
import { useRead } from "../../api/hooks";
import { t } from "../../i18n";
import { format } from "../../i18n/format";
import { type Column, DataTable } from "../../ui/DataTable";
import { withRange } from "../../ui/figures";
import { Note, Section } from "../../ui/layout";
import { Loaded, Status, Warnings } from "../../ui/states";

type Performance = Omit<Schemas["VariantResult"], "abTestVariant">;

function performanceColumns(): Column<Performance>[] {
  return [
    { heading: t("Times chosen"), figure: (row) => row.trials },
    { heading: t("Successes"), figure: (row) => row.successes },
    {
      heading: t("Success rate (95% interval)"),
      cell: (row) => (row.trials ? withRange(row.rate, format.percent) : "–"),
    },
    { heading: t("Value each time"), figure: (row) => row.valuePerTrial, show: format.money },
    { heading: t("Verdict"), cell: (row) => <Status code={row.lift ? row.standing : "too_little_data"} /> },
  ];
}

/** A single creative has nothing to be compared with. */
export function CreativeReport({ entity: offer }: { entity: Entities["offers"] }) {
  return offer.creatives.length > 1 && <Comparison offerId={offer.id} />;
}

function Comparison({ offerId }: { offerId: string }) {
  const query = useRead(["creative-results", offerId], () => api.GET("/offers/{id}/creative-results", byId(offerId)));
  const channelName = useNames("channels");
  return (
    <Section
      title={t("Results of the creatives")}
      about={t("Each is compared with the others on its channel. The intervals hold however often you look.")}
    >
      <Loaded query={query}>
        {({ creatives, variants, warnings, tooLittleData, creativeSelection }) => (
          <>
            {tooLittleData && (
              <Note>
                {t(
                  "Too little data. A comparison needs two creatives on one channel, each chosen 100 times, and about 5 successes.",
                )}
              </Note>
            )}
            <Warnings list={warnings} />
            <DataTable
              rows={creatives}
              pageSize={6}
              columns={[
                {
                  heading: t("Creative"),
                  cell: ({ creativeId, name }) => (
                    <Anchor component={Link} to={`/studio/creatives/${creativeId}`}>
                      {name}
                    </Anchor>
                  ),
                },
                { heading: t("Channel"), cell: ({ channelId }) => channelName(channelId) },
                ...performanceColumns(),
              ]}
            />
            <DataTable
              rows={variants}
              pageSize={6}
              columns={[{ heading: t("Variant"), cell: (row) => row.abTestVariant }, ...performanceColumns()]}
            />
            {creativeSelection === "learned" && (
              <Note>
                {t("These rates are over all customers. Each customer mostly gets the creative that suits them.")}
              </Note>
            )}
          </>
        )}
      </Loaded>
    </Section>
  );
}
