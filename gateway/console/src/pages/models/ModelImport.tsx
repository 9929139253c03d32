import { Group } from "@mantine/core";
import { useState } from "react";
import { API_ROOT, sessionFetch } from "../../api/client";
import type { Entities } from "../../api/collections";
import { useCan } from "../../api/session";
import { NAME_FIELD } from "../../catalog/commonFields";
import { Form } from "../../form/Form";
import { t } from "../../i18n";
import { FileDrop, LinkButton } from "../../ui/buttons";
import { Page, Section } from "../../ui/layout";
import { NotFound } from "../../ui/problems";
import { Warnings } from "../../ui/states";
import { type Values, queryOf } from "../../values/values";
import { ONNX_FIELDS } from "./externalModels";
import { modelKind } from "./models";

type Model = Entities["algorithm-models"];

async function upload(file: File, { positiveClass, ...values }: Values): Promise<Model> {
  const body = new FormData();
  // As JSON, so that a label such as "1" stays a text.
  queryOf({ ...values, positiveClass: positiveClass == null ? undefined : JSON.stringify(positiveClass) }).forEach(
    (value, name) => body.set(name, value),
  );
  body.set("file", file);
  return (await (await sessionFetch(`${API_ROOT}/models/import`, { method: "POST", body })).json()) as Model;
}

export function ModelImport() {
  const [file, setFile] = useState<File>();
  const [model, setModel] = useState<Model>();
  if (!useCan()("editor")) return <NotFound />;
  return (
    <Page
      title={t("Import an ONNX file")}
      about={t("A classifier that you trained elsewhere. It decides once you promote it, or a flow names it.")}
      back={{ to: modelKind.route, label: modelKind.title }}
    >
      {model ? (
        <Section title={t("“{{name}}” is imported.", { name: model.name })}>
          <Warnings list={model.warnings} />
          <Group>
            <LinkButton to={`${modelKind.route}/${model.id}`}>{t("Open")}</LinkButton>
          </Group>
        </Section>
      ) : (
        <>
          <FileDrop hint={t("Drop an ONNX file here, of up to 16 MB.")} busy={false} onFile={setFile} />
          {file && (
            <Section title={file.name}>
              <Form
                fields={[NAME_FIELD, ...ONNX_FIELDS]}
                initial={{ name: file.name.replace(/\.onnx$/i, ""), status: "active" }}
                submit={t("Import this file")}
                onSubmit={(values) => upload(file, values).then(setModel)}
              />
            </Section>
          )}
        </>
      )}
    </Page>
  );
}
