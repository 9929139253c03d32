import { Code } from "@mantine/core";
import { useState } from "react";
import { api, unwrap } from "../../api/client";
import { useRead } from "../../api/hooks";
import { NAME_FIELD } from "../../catalog/commonFields";
import { FormButton } from "../../form/Form";
import { choicesField, momentField } from "../../form/simpleFields";
import type { Values } from "../../values/values";
import { t, term } from "../../i18n";
import { format } from "../../i18n/format";
import { DataTable } from "../../ui/DataTable";
import { ActionButton, Snippet } from "../../ui/buttons";
import { Dialog, Note, Page, Section } from "../../ui/layout";
import { Empty, Loaded, Status } from "../../ui/states";
import { BrowserKeyButton } from "./BrowserKeyButton";
import { ROLE_FIELD } from "./Users";

const FIELDS = [
  NAME_FIELD,
  ROLE_FIELD,
  momentField("expiresAt", "Expires"),
  choicesField("scopes", "Scopes", ["runtime", "write"]),
];

export function ApiKeys() {
  const [issued, setIssued] = useState<string>();
  const create = async (values: Values) => setIssued((await unwrap(api.POST("/api-keys", { body: values }))).key);
  const button = (
    <FormButton
      title={t("New key")}
      least="admin"
      fields={FIELDS}
      initial={{ role: "editor" }}
      submit={t("Save")}
      onSubmit={create}
    />
  );
  return (
    <Page
      title={t("API keys")}
      about={t("For the programs that ask for offers and report outcomes.")}
      actions={
        <>
          <BrowserKeyButton onIssued={setIssued} />
          {button}
        </>
      }
    >
      <Section>
        <Loaded query={useRead(["api-keys"], () => api.GET("/api-keys"))}>
          {({ data }) => (
            <DataTable
              rows={data}
              empty={<Empty text={t("There is nothing here yet.")}>{button}</Empty>}
              columns={[
                {
                  heading: t("Name"),
                  cell: (key) => (
                    <>
                      {key.name} <Code>{key.prefix}…</Code>
                    </>
                  ),
                },
                {
                  heading: t("Role"),
                  cell: (key) => (
                    <>
                      <Status code={key.scopes.includes("browser") ? "browser" : key.role} />
                      <Note>
                        {(key.scopes.includes("browser") ? key.allowedOrigins : key.scopes.map(term)).join(", ")}
                      </Note>
                    </>
                  ),
                },
                { heading: t("Last used"), cell: (key) => format.time(key.lastUsedAt) },
                { heading: t("Expires"), cell: (key) => format.time(key.expiresAt) },
                {
                  heading: t("Actions"),
                  cell: ({ id }) => (
                    <ActionButton
                      size="xs"
                      run={() => api.DELETE("/api-keys", { params: { query: { id } } })}
                      confirm={t("Programs that use this key stop working.")}
                    >
                      {t("Revoke")}
                    </ActionButton>
                  ),
                },
              ]}
            />
          )}
        </Loaded>
      </Section>
      {issued && (
        <Dialog title={t("New key")} onClose={() => setIssued(undefined)}>
          <Snippet label={t("Store it now. It cannot be shown again.")} text={issued} />
        </Dialog>
      )}
    </Page>
  );
}
