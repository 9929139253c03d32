import { Button, type ButtonProps, Group, Stack, Text } from "@mantine/core";
import { useDisclosure } from "@mantine/hooks";
import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { announce } from "../api/hooks";
import { type Role, useCan } from "../api/session";
import { type Phrase, t } from "../i18n";
import { Confirmation } from "../ui/Confirmation";
import { Dialog } from "../ui/layout";
import { Failure } from "../ui/states";
import { holdsInvalidNumber } from "./notations";
import { type Values, asValues, isBlank, valueAt, withValue } from "../values/values";

/** What an input is given. */
export interface Control {
  label: string;
  description?: string;
  required?: boolean;
  value: unknown;
  onChange: (value: unknown) => void;
}

export interface FieldOptions {
  help?: Phrase;
  required?: boolean | ((values: Values) => boolean);
  wide?: boolean;
  /** The least role that may change it. */
  least?: Role;
  when?: (values: Values) => boolean;
  /** Other values that no longer fit once this one changes, and what they become. */
  resets?: (value: unknown) => Values;
  isComplete?: (value: unknown) => boolean;
  /** What the user must confirm before these values replace the stored ones, if anything. */
  warning?: (values: Values, stored: Values) => string | undefined;
}

export interface Field extends FieldOptions {
  /** A path into the values, such as "budget.maxPerDay". */
  name: string;
  label: Phrase;
  /** The fields that it shows within itself. */
  parts?: Field[];
  input: (control: Control, values: Values, setValues: (values: Values) => void) => ReactNode;
}

function shownIn(fields: Field[], values: Values): Field[] {
  return fields.filter((field) => field.when?.(values) ?? true);
}

function isRequired({ required }: Field, values: Values): boolean {
  return typeof required === "function" ? required(values) : !!required;
}

/** A field that a change hides is cleared, since nobody could see it to mend it. */
function withoutHidden(fields: Field[], before: Values, after: Values): Values {
  const staying = shownIn(fields, after).map(({ name }) => name);
  const overlaps = (one: string, other: string) =>
    `${one}.`.startsWith(`${other}.`) || `${other}.`.startsWith(`${one}.`);
  return shownIn(fields, before)
    .filter(({ name }) => name && valueAt(after, name) !== undefined && !staying.some((other) => overlaps(name, other)))
    .reduce((values, { name }) => withValue(values, name, undefined), after);
}

/** The API's refusal, with the form's labels in place of the names of its fields. A plain word is only a name at the start. */
export function inLabels(error: Error | null, fields: Field[], values: Values): Error | null {
  const all = shownIn(
    fields.flatMap((field) => field.parts ?? field),
    values,
  );
  const labelled = (word: string, at: number) => {
    const field =
      (at === 0 || /[a-z][A-Z.]/.test(word)) && all.find(({ name }) => name === word || name.endsWith(`.${word}`));
    return field ? `“${t(field.label)}”` : word;
  };
  return error && new Error(error.message.replace(/\w+(?:\.\w+)*/g, labelled));
}

/** Whether it is worth sending. The server has the last word on whether it is valid. */
export function isFilledIn(fields: Field[], values: Values): boolean {
  if (holdsInvalidNumber(values)) return false;
  return shownIn(fields, values).every((field) => {
    const value = valueAt(values, field.name);
    return !(isRequired(field, values) && isBlank(value)) && (field.isComplete?.(value) ?? true);
  });
}

export function Fields({
  fields,
  values,
  onChange,
}: {
  fields: Field[];
  values: Values;
  onChange: (values: Values) => void;
}) {
  const can = useCan();
  const control = (field: Field): Control => ({
    label: t(field.label),
    description: field.help && t(field.help),
    required: isRequired(field, values),
    value: valueAt(values, field.name),
    onChange: (value) =>
      onChange(withoutHidden(fields, values, { ...withValue(values, field.name, value), ...field.resets?.(value) })),
  });
  return (
    <div className="fields">
      {shownIn(fields, values)
        .filter((field) => can(field.least ?? "viewer"))
        .map((field) => (
          <div key={field.name + field.label} className={field.wide ? "wide" : undefined}>
            {field.input(control(field), values, onChange)}
          </div>
        ))}
    </div>
  );
}

interface FormProps {
  fields: Field[];
  initial?: object;
  submit: string;
  done?: string;
  onSubmit: (values: Values) => Promise<unknown>;
}

export function Form({ fields, initial, submit, done, onSubmit }: FormProps) {
  const [values, setValues] = useState(asValues(initial));
  const sending = useMutation({ mutationFn: () => onSubmit(values), onSuccess: () => done && announce(done) });
  const [asking, question] = useDisclosure();
  const warning = fields
    .map((field) => field.warning?.(values, asValues(initial)))
    .filter(Boolean)
    .join(" ");
  const send = () => {
    question.close();
    sending.mutate();
  };
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        (warning ? question.open : send)();
      }}
    >
      <Stack>
        <Fields fields={fields} values={values} onChange={setValues} />
        <Failure error={inLabels(sending.error, fields, values)} />
        <Group>
          <Button type="submit" loading={sending.isPending}>
            {submit}
          </Button>
        </Group>
      </Stack>
      {asking && warning && (
        <Confirmation text={warning} onConfirm={send} onCancel={question.close}>
          {submit}
        </Confirmation>
      )}
    </form>
  );
}

/** A button that opens a form, and closes it once it has gone through. */
export function FormButton({
  title,
  about,
  least,
  button,
  onSubmit,
  ...form
}: FormProps & { title: string; about?: string; least: Role; button?: ButtonProps }) {
  const [open, dialog] = useDisclosure();
  return (
    useCan()(least) && (
      <>
        <Button onClick={dialog.open} {...button}>
          {title}
        </Button>
        {open && (
          <Dialog title={title} onClose={dialog.close}>
            {about && <Text>{about}</Text>}
            <Form {...form} onSubmit={(values) => onSubmit(values).then(dialog.close)} />
          </Dialog>
        )}
      </>
    )
  );
}
