import { Checkbox, Group, NativeSelect, Switch, TagsInput, TextInput, Textarea } from "@mantine/core";

import { type Phrase, t, term } from "../i18n";

import type { Control, Field, FieldOptions } from "./Form";
import { ValueInput } from "./ValueInput";
import { NUMBER, SCALAR } from "./notations";
import { asList, asText, isBlank } from "../values/values";

type TextOptions = FieldOptions & { autoComplete?: string; placeholder?: string };

function textual({ value, onChange, ...control }: Control, { autoComplete = "off", placeholder }: TextOptions = {}) {
  return {
    ...control,
    autoComplete,
    placeholder,
    value: asText(value),
    onChange: (event: { target: { value: string } }) => onChange(event.target.value || undefined),
  };
}

export function textField(name: string, label: Phrase, options?: TextOptions): Field {
  return { name, label, ...options, input: (control) => <TextInput {...textual(control, options)} /> };
}

export function longTextField(name: string, label: Phrase, options?: TextOptions): Field {
  return {
    name,
    label,
    wide: true,
    ...options,
    input: (control) => <Textarea autosize minRows={2} maxRows={14} {...textual(control, options)} />,
  };
}

export function secretField(name: string, label: Phrase, options?: TextOptions): Field {
  return {
    name,
    label,
    ...options,
    input: (control) => (
      <TextInput type="password" {...textual(control, { autoComplete: "new-password", ...options })} />
    ),
  };
}

/** A stored time of day is shown as text, since a date picker would hide it. */
export function dateField(name: string, label: Phrase, options?: FieldOptions): Field {
  return {
    name,
    label,
    ...options,
    input: (control) => (
      <TextInput type={asText(control.value).includes("T") ? "text" : "date"} {...textual(control)} />
    ),
  };
}

/** Shown in the reader's time zone, and sent in UTC. */
export function momentField(name: string, label: Phrase, options?: FieldOptions): Field {
  const local = (moment: Date) =>
    new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
  const input = ({ value, onChange, ...control }: Control) => (
    <TextInput
      type="datetime-local"
      max="9999-12-31T00:00"
      {...control}
      value={Date.parse(asText(value)) ? local(new Date(asText(value))) : ""}
      onChange={({ target }) => onChange(target.value ? new Date(target.value).toISOString() : undefined)}
    />
  );
  return { name, label, ...options, input };
}

export function numberField(name: string, label: Phrase, options?: FieldOptions): Field {
  return { name, label, ...options, input: (control) => <ValueInput notation={NUMBER} {...control} /> };
}

/** A number, a truth value or text, by how it looks. */
export function valueField(name: string, label: Phrase, options?: FieldOptions): Field {
  return { name, label, ...options, input: (control) => <ValueInput notation={SCALAR} {...control} /> };
}

/** A formula is a program, whose numbers are spelt the same in every locale. */
export function formulaField(example: string): Field {
  return textField("formula", "Formula", {
    required: true,
    placeholder: example,
    help: "Numbers in a formula have a decimal point, and no thousands separator.",
  });
}

export function switchField(name: string, label: Phrase, options?: FieldOptions & { byDefault?: boolean }): Field {
  const input = ({ value, onChange, ...control }: Control) => (
    <Switch
      {...control}
      my={6}
      checked={Boolean(value ?? options?.byDefault)}
      onChange={({ target }) => onChange(target.checked)}
    />
  );
  return { name, label, ...options, input };
}

function worded(codes: readonly string[], prefix = "") {
  return [...new Set(codes)].map((code) => ({ value: code, label: term(prefix + code) }));
}

interface ChoiceOptions extends FieldOptions {
  /** What choosing nothing is called, if that is allowed. */
  none?: Phrase;
  /** For codes that mean something else elsewhere. */
  prefix?: string;
}

/** One of the API's codes. A stored one that is not listed, such as an alias, is kept. */
export function choiceField(name: string, label: Phrase, codes: readonly string[], options?: ChoiceOptions): Field {
  const input = ({ value, onChange, ...control }: Control) => (
    <NativeSelect
      {...control}
      value={asText(value)}
      data={[
        ...(options?.none || isBlank(value) ? [{ value: "", label: options?.none ? t(options.none) : "" }] : []),
        ...worded(isBlank(value) ? codes : [...codes, asText(value)], options?.prefix),
      ]}
      onChange={({ target }) => onChange(target.value || undefined)}
    />
  );
  return { name, label, ...options, input };
}

export function timeZoneField(name: string, options?: ChoiceOptions): Field {
  return choiceField(name, "Time zone", ["UTC", ...Intl.supportedValuesOf("timeZone")], options);
}

/** The API numbers some of its codes, such as the days of the week. */
function asCode(code: string): string | number {
  return /^\d+$/.test(code) ? Number(code) : code;
}

export function choicesField(name: string, label: Phrase, codes: readonly string[], options?: FieldOptions): Field {
  const input = ({ value, onChange, ...control }: Control) => (
    <Checkbox.Group
      {...control}
      value={asList(value).map(asText)}
      onChange={(chosen) => onChange(chosen.length ? chosen.map(asCode) : undefined)}
    >
      <Group gap="sm" my={6}>
        {worded([...codes, ...asList(value).map(asText)]).map((choice) => (
          <Checkbox key={choice.value} {...choice} />
        ))}
      </Group>
    </Checkbox.Group>
  );
  return { name, label, wide: true, ...options, input };
}

export function tagsField(name: string, label: Phrase, options?: FieldOptions): Field {
  const input = ({ value, onChange, ...control }: Control) => (
    <TagsInput
      {...control}
      value={asList(value).map(asText)}
      onChange={(tags) => onChange(tags.length ? tags : undefined)}
    />
  );
  return { name, label, ...options, input };
}
