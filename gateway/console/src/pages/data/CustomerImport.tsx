import { Button, Group } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import type { Schemas } from "../../api/client";
import { type ImportProgress, importCustomers } from "../../api/files";
import { Fields } from "../../form/Form";
import { moreFields } from "../../form/compoundFields";
import { choiceField, numberField, switchField, textField } from "../../form/simpleFields";
import { type Values, queryOf } from "../../values/values";
import { counted, t, term } from "../../i18n";
import { format } from "../../i18n/format";
import { DataTable } from "../../ui/DataTable";
import { FileDrop, LinkButton } from "../../ui/buttons";
import { Facts, Meter, Stat } from "../../ui/figures";
import { Page, Section } from "../../ui/layout";
import { Failure, Warnings } from "../../ui/states";
import { RejectedRows } from "./RejectedRows";

const AUTOMATIC = { none: "Detect" } as const;

const OPTIONS = [
  textField("name", "Schema", { help: "It is made if there is none of that name." }),
  textField("key", "Column with the customer id", {
    placeholder: "customer_id",
    help: "Write @row to number the rows.",
  }),
  choiceField("blank", "An empty cell", ["clear", "keep"], { prefix: "blank:" }),
  switchField("dryRun", "Only try it out", { help: "Shows what would be done, and changes nothing." }),
  moreFields("If the file is misread", [
    choiceField("separator", "Separator", ["comma", "semicolon", "tab", "pipe"], AUTOMATIC),
    choiceField("decimal", "Decimal mark", ["point", "comma"], AUTOMATIC),
    choiceField("dateOrder", "Dates", ["dmy", "mdy"], AUTOMATIC),
    textField("encoding", "Encoding", { placeholder: "windows-1252" }),
    numberField("headerLine", "Line with the headings"),
    textField("sheet", "Sheet"),
    textField("types", "Types", { placeholder: "zip:varchar,joined:date" }),
  ]),
];

export function CustomerImport() {
  const [options, setOptions] = useState<Values>({ name: "customers", blank: "clear" });
  const [progress, setProgress] = useState<ImportProgress>();
  const upload = useMutation({
    mutationFn: ({ file, with: given }: { file: File; with: Values }) =>
      importCustomers(file, queryOf(given), setProgress),
  });
  const file = upload.variables?.file;
  return (
    <Page title={t("Import customers")} about={t("Known customers are updated, and new ones added.")}>
      <Section>
        <FileDrop
          hint={t("Drop a CSV, TSV, JSON, Excel or Parquet file here, also in gzip or zip, of up to 1 GB.")}
          busy={upload.isPending}
          onFile={(chosen) => upload.mutate({ file: chosen, with: options })}
        />
        {upload.isPending && progress && (
          <Meter
            label={`${file?.name}: ${term(progress.phase)}`}
            share={progress.share ?? 0}
            value={progress.phase === "sending" ? format.percent(progress.share) : counted("rows", progress.rows)}
          />
        )}
        <Failure error={upload.error} />
        <Fields fields={OPTIONS} values={options} onChange={setOptions} />
        {upload.isError && file && (
          <Group>
            <Button onClick={() => upload.mutate({ file, with: options })}>{t("Try again")}</Button>
          </Group>
        )}
        {upload.data?.dryRun && file && (
          <Group>
            <Button onClick={() => upload.mutate({ file, with: { ...options, dryRun: false } })}>
              {t("Import this file")}
            </Button>
          </Group>
        )}
      </Section>
      {upload.data && <ImportReport result={upload.data} />}
    </Page>
  );
}

function ImportReport({ result }: { result: Schemas["ImportResult"] }) {
  const { format: fileFormat, encoding, separator, headerLine } = result.detected;
  const detected = {
    [t("Format")]: fileFormat.toUpperCase(),
    [t("Encoding")]: encoding,
    [t("Separator")]: separator && JSON.stringify(separator),
    [t("Line with the headings")]: headerLine,
  };
  return (
    <div className="split">
      <Section
        major
        title={t("{{rows}} read", { rows: counted("rows", result.rows) })}
        about={result.dryRun ? t("Nothing has changed yet.") : undefined}
        actions={
          !result.dryRun && (
            <LinkButton to={`/data/customers?schema=${result.schemaId}`}>{t("See the customers")}</LinkButton>
          )
        }
      >
        <div className="tiles">
          <Stat label={t("Added")} value={format.number(result.inserted)} />
          <Stat label={t("Updated")} value={format.number(result.updated)} />
          <Stat label={t("Rejected")} value={format.number(result.rejected)} />
        </div>
        <Warnings list={result.warnings} />
        <RejectedRows errors={result.errors} />
        <DataTable
          rows={result.sampleRows.map((values) => ({ values }))}
          columns={result.fields.map(({ name }) => ({
            heading: name,
            cell: ({ values }: { values: Values }) => format.value(values[name]),
          }))}
        />
      </Section>
      <Section title={t("What was detected")}>
        <Facts of={detected} />
        <DataTable
          rows={result.fields}
          pageSize={12}
          columns={[
            { heading: t("Field"), cell: (field) => field.name },
            { heading: t("Type"), cell: (field) => term(field.dataType) },
          ]}
        />
      </Section>
    </div>
  );
}
