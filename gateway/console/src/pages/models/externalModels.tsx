import { api } from "../../api/client";
import type { Entities } from "../../api/collections";
import type { Draft } from "../../catalog/kind";
import type { Field } from "../../form/Form";
import { pairsField } from "../../form/compoundFields";
import { numberField, secretField, tagsField, textField, valueField } from "../../form/simpleFields";
import { t } from "../../i18n";
import { ActionButton } from "../../ui/buttons";
import { Facts } from "../../ui/figures";
import { Note, Section } from "../../ui/layout";
import { asValues } from "../../values/values";

export function isExternal(modelType: unknown): boolean {
  return modelType === "onnx_imported" || modelType === "external_endpoint";
}

export const ONNX_FIELDS = [
  tagsField("featureNames", "Features", {
    required: true,
    wide: true,
    help: "Fields as in a condition, in the order in which the model takes them. Enter or a comma ends one.",
  }),
  pairsField("featureDefaults", "Values for missing features"),
  valueField("positiveClass", "Class that counts as a success", { help: "By default 1." }),
];

export const ENDPOINT_FIELDS = [
  textField("url", "Address", { required: true, wide: true, help: "The operator decides which hosts may be reached." }),
  numberField("timeoutMs", "Milliseconds to wait", {
    help: "By default 1000. After that, offers are ranked by priority.",
  }),
];

const SECRET = secretField("authConfig", "Token", {
  help: "It is never shown. Empty keeps the stored one, unless the address names another server.",
  when: (values) => values.modelType === "external_endpoint",
});

/** An emptied input must send no authConfig at all, since an empty one removes the stored token. */
export const TOKEN_FIELD: Field = {
  ...SECRET,
  input: ({ value, onChange, ...control }, ...form) =>
    SECRET.input(
      { ...control, value: asValues(value).token, onChange: (token) => onChange(token ? { token } : undefined) },
      ...form,
    ),
};

export function ExternalModelAside({ saved }: Draft<Entities["algorithm-models"]>) {
  if (saved?.file) {
    const { name, bytes, sha256 } = saved.file;
    return (
      <Section title={t("File")} about={t("For another file, import another model.")}>
        <Facts of={{ [t("Name")]: name, [t("Bytes")]: bytes, "SHA-256": sha256 }} />
      </Section>
    );
  }
  return (
    saved?.hasCredentials && (
      <Section
        title={t("Token")}
        actions={
          <ActionButton
            size="xs"
            run={() => api.PUT("/algorithm-models", { body: { id: saved.id, authConfig: null } })}
            confirm={t("The endpoint is then called without a token.")}
          >
            {t("Remove")}
          </ActionButton>
        }
      >
        <Note>{t("A token is stored.")}</Note>
      </Section>
    )
  );
}
