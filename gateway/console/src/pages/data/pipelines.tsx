import { Button } from "@mantine/core";
import { useDisclosure } from "@mantine/hooks";
import { type Schemas, api, byId } from "../../api/client";
import type { Entities } from "../../api/collections";
import { isUnfinished } from "../../api/hooks";
import { DESCRIPTION_FIELD, NAME_FIELD, STATUS_FIELD } from "../../catalog/commonFields";
import type { Kind } from "../../catalog/kind";
import { conditionField } from "../../form/ConditionBuilder";
import type { Field } from "../../form/Form";
import { listField, typedFields } from "../../form/compoundFields";
import { referenceField } from "../../form/referenceFields";
import { choiceField, formulaField, switchField, textField } from "../../form/simpleFields";
import { counted, t, term } from "../../i18n";
import { format } from "../../i18n/format";
import { CursorTable, DataTable, cursorPage } from "../../ui/DataTable";
import { ActionButton } from "../../ui/buttons";
import { Dialog, Note, Section } from "../../ui/layout";
import { Status } from "../../ui/states";
import { DATA_TYPES } from "./schemas";

const COLUMN = textField("field", "Field", { required: true });

const NODE_TYPES = {
  rename: [textField("from", "Field", { required: true }), textField("to", "New name", { required: true })],
  cast: [
    COLUMN,
    choiceField("type", "Type", DATA_TYPES, { required: true }),
    choiceField("decimal", "Decimal mark", ["point", "comma"], { none: "Default" }),
    choiceField("dateOrder", "Dates", ["dmy", "mdy"], { none: "Default" }),
  ],
  filter: [conditionField("", "Conditions", { required: true })],
  derive: [COLUMN, formulaField("row.limit - row.balance")],
  mask: [
    COLUMN,
    choiceField("method", "Method", ["redact", "last4", "hash"], { none: "Default" }),
    switchField("optional", "A row may lack it"),
  ],
} satisfies Record<Schemas["PipelineNode"]["type"], Field[]>;

function RowErrors({ run: { errors, rejected } }: { run: Schemas["PipelineRun"] }) {
  const [open, dialog] = useDisclosure();
  return rejected === 0 ? (
    format.number(0)
  ) : (
    <>
      <Button size="compact-sm" variant="light" color="red" onClick={dialog.open}>
        {counted("rows", rejected)}
      </Button>
      {open && (
        <Dialog title={t("Rejected")} onClose={dialog.close}>
          <DataTable
            rows={errors}
            columns={[
              { heading: t("Line"), cell: (error) => error.row },
              { heading: t("Column"), cell: (error) => error.column ?? "–" },
              { heading: t("Reason"), cell: (error) => error.message },
            ]}
          />
        </Dialog>
      )}
    </>
  );
}

function PipelineRuns({ entity: { id } }: { entity: Entities["pipelines"] }) {
  return (
    <Section
      title={t("Runs")}
      actions={
        <ActionButton variant="filled" run={() => api.POST("/pipelines/{id}/run", byId(id))}>
          {t("Run now")}
        </ActionButton>
      }
    >
      <CursorTable<Schemas["PipelineRun"]>
        name={["pipeline-runs", id]}
        read={(cursor) =>
          cursorPage(api.GET("/pipelines/{id}/runs", { params: { path: { id }, query: { cursor, limit: 5 } } }))
        }
        live={isUnfinished}
        empty={<Note>{t("It has not run yet.")}</Note>}
        columns={[
          { heading: t("Time"), cell: (run) => format.time(run.createdAt) },
          {
            heading: t("Status"),
            cell: (run) => (
              <>
                <Status code={run.status} />
                <Note>{run.error}</Note>
              </>
            ),
          },
          { heading: t("Added"), figure: (run) => run.inserted },
          { heading: t("Updated"), figure: (run) => run.updated },
          { heading: t("Filtered out"), figure: (run) => run.filtered },
          { heading: t("Deleted"), figure: (run) => run.deleted },
          { heading: t("Rejected"), cell: (run) => <RowErrors run={run} /> },
          { heading: t("Columns not stored"), cell: (run) => run.ignoredColumns.join(", ") || "–" },
        ]}
      />
    </Section>
  );
}

export const pipelineKind: Kind<"pipelines"> = {
  collection: "pipelines",
  entityType: "pipeline",
  route: "/data/flow-pipelines",
  title: "Pipelines",
  create: "New pipeline",
  about: "Keep customers current from a connector, without uploads.",
  least: "editor",
  initial: { status: "active", onDelete: "ignore" },
  needs: { collection: "connectors", to: "/data/connectors/new", step: "New connector" },
  report: PipelineRuns,
  columns: () => [
    { heading: t("Connector"), cell: (pipeline) => pipeline.connector?.name },
    { heading: t("Schema"), cell: (pipeline) => pipeline.schema?.name },
    {
      heading: t("Schedule"),
      cell: (pipeline) => pipeline.schedule ?? term(pipeline.continuous ? "continuous" : "manual"),
    },
  ],
  fields: [
    NAME_FIELD,
    STATUS_FIELD,
    referenceField("connectorId", "Connector", "connectors", { required: true }),
    referenceField("schemaId", "Schema", "schemas", { required: true }),
    textField("schedule", "Schedule", {
      placeholder: "0 3 * * *",
      help: "As for cron. Empty means on demand, or continuously for Kafka.",
    }),
    choiceField("onDelete", "When a Kafka record deletes a row", ["ignore", "delete"], { prefix: "onDelete:" }),
    listField("nodes", "Steps", typedFields("type", NODE_TYPES, "Step"), {
      ordered: true,
      fresh: () => ({ type: "rename", config: {} }),
    }),
    DESCRIPTION_FIELD,
  ],
};
