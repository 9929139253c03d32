import { useState } from "react";
import { api } from "../../api/client";
import { type Entities, useAll, useNames } from "../../api/collections";
import { usePreview } from "../../api/hooks";
import { useCan } from "../../api/session";
import { DESCRIPTION_FIELD, NAME_FIELD, STATUS_FIELD } from "../../catalog/commonFields";
import type { Draft, Kind } from "../../catalog/kind";
import { filtersField } from "../../form/ConditionBuilder";
import { Fields } from "../../form/Form";
import { asGroup, conditionInWords } from "../../form/conditions";
import { referenceField } from "../../form/referenceFields";
import { type Values, asList, asText } from "../../values/values";
import { counted, t } from "../../i18n";
import { format } from "../../i18n/format";
import { NotFound } from "../../ui/problems";
import { ReachPreview } from "../studio/previews";
import { ActionButton, LinkButton } from "../../ui/buttons";
import { Meter, Stat } from "../../ui/figures";
import { Note, Page, Section } from "../../ui/layout";
import { Empty, Loaded, Warnings } from "../../ui/states";

function SegmentAside({ saved, values }: Draft<Entities["segments"]>) {
  return (
    <>
      {saved && (
        <Section
          title={t("Members")}
          actions={
            <ActionButton
              size="xs"
              run={() =>
                api.POST("/segments/{id}", { params: { path: { id: saved.id }, query: { action: "refresh" } } })
              }
            >
              {t("Count again")}
            </ActionButton>
          }
        >
          <Stat
            label={t("Checked {{time}}", { time: format.time(saved.lastRefreshedAt) })}
            value={counted("customers", saved.customerCount)}
          />
        </Section>
      )}
      <ReachPreview condition={asGroup({ conditions: asList(values.filters) })} />
    </>
  );
}

export const segmentKind: Kind<"segments"> = {
  collection: "segments",
  entityType: "segment",
  route: "/data/segments",
  title: "Segments",
  create: "New segment",
  about: "Groups of customers, by conditions that are checked on every request.",
  least: "editor",
  initial: { status: "active" },
  needs: { collection: "schemas", to: "/data/import", step: "Import customers" },
  related: { to: "/data/segments/overlap", label: "Overlap", least: "editor" },
  aside: SegmentAside,
  columns: () => [
    {
      heading: t("Conditions"),
      cell: (segment) => <Note>{conditionInWords(asGroup({ conditions: segment.filters })) || t("Everyone")}</Note>,
    },
    { heading: t("Members"), figure: (segment) => segment.customerCount },
  ],
  fields: [
    NAME_FIELD,
    STATUS_FIELD,
    referenceField("baseSchemaId", "Schema", "schemas", { required: true }),
    filtersField("filters", "Conditions", { subject: () => "customer" }),
    DESCRIPTION_FIELD,
  ],
};

export function Overlap() {
  const segments = useAll("segments").data;
  const [chosen, setChosen] = useState<Values>();
  const values = chosen ?? { segmentIds: segments?.slice(0, 4).map(({ id }) => id) };
  const segmentIds = asList(values.segmentIds).map(asText);
  const allowed = useCan()("editor");
  const { query } = usePreview("overlap", allowed && segmentIds.length > 1 ? { segmentIds } : undefined, (body) =>
    api.POST("/segments/overlap", { body }),
  );
  const nameOfSegment = useNames("segments");
  if (!allowed) return <NotFound />;
  return (
    <Page
      title={t("Overlap")}
      about={t("The members that two segments share, as a part of the smaller.")}
      back={{ to: segmentKind.route, label: "Segments" }}
    >
      <Section>
        <Fields
          fields={[referenceField("segmentIds", "Segments", "segments", { many: true })]}
          values={values}
          onChange={setChosen}
        />
        {segmentIds.length < 2 ? (
          <Empty text={t("Pick two to ten segments.")}>
            <LinkButton to="/data/segments/new" variant="default">
              {t("New segment")}
            </LinkButton>
          </Empty>
        ) : (
          <Loaded query={query}>
            {({ overlaps, overlapWarnings, customersSampled }) => (
              <>
                {overlaps.map(({ segments: pair, percent, count }) => (
                  <Meter
                    key={pair.join()}
                    label={pair.map(nameOfSegment).join(" + ")}
                    share={percent / 100}
                    value={`${format.percent(percent / 100)} · ${counted("customers", count)}`}
                  />
                ))}
                <Note>{t("Tried on {{customers}}", { customers: counted("customers", customersSampled) })}</Note>
                <Warnings list={overlapWarnings} />
              </>
            )}
          </Loaded>
        )}
      </Section>
    </Page>
  );
}
