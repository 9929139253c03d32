import { type Schemas, api, byId } from "../../api/client";
import type { Entities } from "../../api/collections";
import { useRead } from "../../api/hooks";
import { DESCRIPTION_FIELD, NAME_FIELD } from "../../catalog/commonFields";
import type { Kind } from "../../catalog/kind";
import { listField } from "../../form/compoundFields";
import { choiceField, switchField, textField } from "../../form/simpleFields";
import { counted, t, term } from "../../i18n";
import { format } from "../../i18n/format";
import { DataTable } from "../../ui/DataTable";
import { rangeOf } from "../../ui/figures";
import { Section } from "../../ui/layout";
import { Loaded } from "../../ui/states";

export const DATA_TYPES = [
  "varchar",
  "text",
  "integer",
  "bigint",
  "numeric",
  "boolean",
  "date",
  "timestamp",
] satisfies Schemas["SchemaField"]["dataType"][];

function SchemaStatistics({ entity: { id } }: { entity: Entities["schemas"] }) {
  const query = useRead(["statistics", id], () => api.GET("/schemas/{id}/stats", byId(id)));
  const typical = ({ min, max, median, topValues }: Schemas["FieldStats"]) =>
    median == null
      ? topValues
          .slice(0, 3)
          .map(({ value }) => format.value(value))
          .join(", ")
      : rangeOf({ estimate: median, lower: Number(min), upper: Number(max) }, format.number);
  return (
    <Loaded query={query}>
      {({ total, fields }) => (
        <Section title={counted("rows", total)}>
          <DataTable
            rows={fields}
            pageSize={10}
            columns={[
              { heading: t("Field"), cell: (field) => field.name },
              { heading: t("Values"), cell: typical },
              { heading: t("Distinct"), figure: (field) => field.distinct },
              { heading: t("Missing"), figure: (field) => field.nullCount },
            ]}
          />
        </Section>
      )}
    </Loaded>
  );
}

export const schemaKind: Kind<"schemas"> = {
  collection: "schemas",
  entityType: "schema",
  route: "/data/schemas",
  title: "Schemas",
  create: "New schema",
  about: "The fields of your customer data. An import makes them for you.",
  least: "editor",
  initial: { entityType: "customer", fields: [{ name: "customer_id", dataType: "varchar", isPrimaryKey: true }] },
  needs: { collection: "schemas", to: "/data/import", step: "Import customers" },
  report: SchemaStatistics,
  columns: () => [
    { heading: t("Type"), cell: (schema) => term(schema.entityType) },
    { heading: t("Key"), cell: (schema) => schema.keyField },
    { heading: t("Fields"), figure: (schema) => schema.fields.length },
  ],
  fields: [
    NAME_FIELD,
    choiceField("entityType", "Type", ["customer", "account", "custom"]),
    DESCRIPTION_FIELD,
    listField(
      "fields",
      "Fields",
      [
        textField("name", "Name", { required: true }),
        choiceField("dataType", "Type", DATA_TYPES),
        switchField("isPrimaryKey", "Key"),
      ],
      {
        help: "Fields can be added, but not removed. A type that an import guessed can be corrected, which converts the stored values.",
        fresh: () => ({ dataType: "varchar" }),
      },
    ),
  ],
};
