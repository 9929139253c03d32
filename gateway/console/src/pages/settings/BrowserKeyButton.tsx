import type { ButtonProps } from "@mantine/core";
import { api, unwrap } from "../../api/client";
import { NAME_FIELD } from "../../catalog/commonFields";
import { FormButton } from "../../form/Form";
import { momentField, tagsField } from "../../form/simpleFields";
import { t } from "../../i18n";
import type { Values } from "../../values/values";

const FIELDS = [
  NAME_FIELD,
  momentField("expiresAt", "Expires"),
  tagsField("allowedOrigins", "Allowed origins", {
    required: true,
    wide: true,
    help: "Such as https://www.example.com or https://*.example.com. Enter ends an origin.",
  }),
];

interface Props {
  /** What the form suggests. */
  name?: string;
  button?: ButtonProps;
  onIssued: (key: string) => void;
}

export function BrowserKeyButton({ name, button, onIssued }: Props) {
  const create = async (values: Values) =>
    onIssued((await unwrap(api.POST("/api-keys", { body: { ...values, scopes: ["browser"] } }))).key);
  return (
    <FormButton
      title={t("New browser key")}
      about={t("A browser key is safe to publish. With it, your pages ask for offers and report what visitors do.")}
      least="admin"
      button={{ variant: "default", ...button }}
      fields={FIELDS}
      initial={{ name }}
      submit={t("Save")}
      onSubmit={create}
    />
  );
}
