import { Autocomplete, MultiSelect, Select } from "@mantine/core";
import { type Collection, type Entities, nameOf, useAll } from "../api/collections";
import { type Phrase, t } from "../i18n";
import type { Control, Field, FieldOptions } from "./Form";
import { useConditionFields } from "./conditionFields";
import { type Values, asList, asText, isBlank } from "../values/values";

interface Reference<C extends Collection> {
  /** What is stored, if not the id. */
  by?: (entity: Entities[C]) => string;
  among?: (entity: Entities[C], values: Values) => boolean;
  many?: boolean;
}

/** More are found by typing. */
const SHOWN = 100;

function ReferenceControl<C extends Collection>(props: {
  control: Control;
  collection: C;
  values: Values;
  options: Reference<C>;
}) {
  const { value, onChange, ...control } = props.control;
  const { by, among, many } = props.options;
  const all = useAll(props.collection).data;
  const chosen = (many ? asList(value) : isBlank(value) ? [] : [value]).map(asText);
  const names = new Map(
    all
      ?.filter((entity) => among?.(entity, props.values) ?? true)
      .map((entity) => [by?.(entity) ?? entity.id, nameOf(entity)]),
  );
  chosen
    .filter((key) => !names.has(key))
    .forEach((key) => {
      const known = all?.find((entity) => entity.id === key);
      names.set(key, known ? nameOf(known) : key);
    });
  const shared = {
    ...control,
    data: [...names].map(([key, label]) => ({ value: key, label })),
    searchable: true,
    limit: SHOWN,
    nothingFoundMessage: t("Nothing matches."),
  };
  return many ? (
    <MultiSelect {...shared} value={chosen} onChange={(keys) => onChange(keys.length ? keys : undefined)} />
  ) : (
    <Select
      {...shared}
      clearable={!control.required}
      allowDeselect={!control.required}
      clearButtonProps={{ "aria-label": t("Clear") }}
      value={chosen[0] ?? null}
      onChange={(key) => onChange(key ?? undefined)}
    />
  );
}

/** Picks other entities by name. */
export function referenceField<C extends Collection>(
  name: string,
  label: Phrase,
  collection: C,
  options: FieldOptions & Reference<C> = {},
): Field {
  return {
    name,
    label,
    ...options,
    input: (control, values) => (
      <ReferenceControl control={control} collection={collection} values={values} options={options} />
    ),
  };
}

export function byKey(entity: { key: string }): string {
  return entity.key;
}

function AttributeControl({ prefix, value, onChange, ...control }: Control & { prefix: string }) {
  const known = useConditionFields().flatMap((field) => (field.startsWith(prefix) ? field.slice(prefix.length) : []));
  return (
    <Autocomplete
      {...control}
      data={known}
      limit={SHOWN}
      value={asText(value)}
      onChange={(text) => onChange(text || undefined)}
    />
  );
}

/** Suggests the fields that a condition can read, and takes any other too, since a request may bring it. */
export function attributeField(name: string, label: Phrase, options?: FieldOptions & { prefix?: string }): Field {
  return {
    name,
    label,
    ...options,
    input: (control) => <AttributeControl prefix={options?.prefix ?? ""} {...control} />,
  };
}
