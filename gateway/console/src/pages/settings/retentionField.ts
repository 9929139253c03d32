import type { Field, FieldOptions } from "../../form/Form";
import { numberField } from "../../form/simpleFields";
import type { Values } from "../../values/values";
import { type Phrase, t } from "../../i18n";

interface RetentionOptions extends FieldOptions {
  /** The field that holds while this one is empty. */
  follows?: string;
}

/** A number of days. Deleting begins within seconds of saving a smaller one, so the form asks first. */
export function retentionField(
  name: string,
  label: Phrase,
  { follows = name, ...options }: RetentionOptions = {},
): Field {
  const kept = (values: Values) => (values.enabled !== false && Number(values[name] ?? values[follows])) || Infinity;
  const warning = (values: Values, stored: Values) =>
    kept(values) < kept(stored)
      ? t("{{label}}: {{days}}. All that is older is deleted for good.", { label: t(label), days: kept(values) })
      : undefined;
  return numberField(name, label, { ...options, warning });
}
