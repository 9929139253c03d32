import { ActionIcon, Box, Button, Fieldset, Group, Paper, Stack, Text, TextInput } from "@mantine/core";
import { IconArrowUp, IconPlus, IconX } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { type Phrase, t } from "../i18n";
import { Note } from "../ui/layout";
import { type Control, type Field, type FieldOptions, Fields, isFilledIn } from "./Form";
import { ValueInput } from "./ValueInput";
import { CONDITION_KEYS } from "./conditions";
import { InvalidNumber, SCALAR, TEXT } from "./notations";
import { choiceField } from "./simpleFields";
import { type Values, asList, asValues, isRecord } from "../values/values";

export function RemoveButton({ onClick }: { onClick: () => void }) {
  return (
    <ActionIcon variant="subtle" color="gray" size="input-sm" aria-label={t("Remove")} onClick={onClick}>
      <IconX size={16} />
    </ActionIcon>
  );
}

export function AddButton({ onClick, children }: { onClick: () => void; children: string }) {
  return (
    <Button variant="subtle" size="xs" leftSection={<IconPlus size={14} />} onClick={onClick}>
      {children}
    </Button>
  );
}

/** Several inputs under one label. */
export function Cluster({ control, children }: { control: Control; children: ReactNode }) {
  return (
    <Fieldset legend={control.label} p="sm">
      <Stack gap="xs">
        {control.description && <Note>{control.description}</Note>}
        {children}
      </Stack>
    </Fieldset>
  );
}

/** The browser's own element, since it also opens within a form that is read-only. */
function Folded({ label, startsOpen, children }: { label: string; startsOpen?: boolean; children: ReactNode }) {
  const [open] = useState(startsOpen);
  return (
    <Paper
      component="details"
      withBorder
      px="sm"
      py="xs"
      open={open}
      onInvalidCapture={({ currentTarget }) => (currentTarget.open = true)}
    >
      <Text component="summary" size="sm">
        {label}
      </Text>
      <Box py="xs">{children}</Box>
    </Paper>
  );
}

/** Fields that most people never need. They start open where one of them is set. */
export function moreFields(label: Phrase, fields: Field[], isSet?: (values: Values) => boolean): Field {
  return {
    name: "",
    label,
    parts: fields,
    wide: true,
    input: (control, values, setValues) => (
      <Folded label={control.label} startsOpen={isSet?.(values)}>
        <Fields fields={fields} values={values} onChange={setValues} />
      </Folded>
    ),
  };
}

interface ListOptions extends FieldOptions {
  fresh?: () => Values;
  ordered?: boolean;
}

export function listField(name: string, label: Phrase, fields: Field[], options?: ListOptions): Field {
  const input = (control: Control) => {
    const items = asList(control.value).map(asValues);
    const moveUp = (index: number) =>
      control.onChange(items.toSpliced(index - 1, 2, ...items.slice(index - 1, index + 1).reverse()));
    return (
      <Cluster control={control}>
        {items.map((item, index) => (
          <Paper key={index} withBorder p="xs" bg="var(--page-background)">
            <Group align="flex-start" gap={4} wrap="nowrap">
              <Box flex={1} miw={0}>
                <Fields
                  fields={fields}
                  values={item}
                  onChange={(changed) => control.onChange(items.with(index, changed))}
                />
              </Box>
              {options?.ordered && index > 0 && (
                <ActionIcon
                  variant="subtle"
                  color="gray"
                  size="input-sm"
                  aria-label={t("Move up")}
                  onClick={() => moveUp(index)}
                >
                  <IconArrowUp size={16} />
                </ActionIcon>
              )}
              <RemoveButton onClick={() => control.onChange(items.toSpliced(index, 1))} />
            </Group>
          </Paper>
        ))}
        <Group>
          <AddButton onClick={() => control.onChange([...items, options?.fresh?.() ?? {}])}>{t("Add")}</AddButton>
        </Group>
      </Cluster>
    );
  };
  const isComplete = (value: unknown) => asList(value).every((item) => isFilledIn(fields, asValues(item)));
  return { name, label, wide: true, isComplete, ...options, input };
}

interface PairOptions extends FieldOptions {
  /** Keys that have inputs of their own. */
  except?: string[];
  /** Values stay text, even if they look like numbers. */
  plain?: boolean;
}

function isNested(value: unknown): boolean {
  return Array.isArray(value) || (isRecord(value) && !(value instanceof InvalidNumber));
}

function PairsControl({ control, options: { except = [], plain } }: { control: Control; options: PairOptions }) {
  const [name, setName] = useState("");
  const all = asValues(control.value);
  const set = (key: string, value: unknown) => control.onChange({ ...all, [key]: value });
  const add = () => {
    if (name.trim()) set(name.trim(), all[name.trim()] ?? "");
    setName("");
  };
  return (
    <Cluster control={control}>
      {Object.entries(all)
        .filter(([key, value]) => value !== undefined && !except.includes(key))
        .map(([key, value]) => (
          <ValueInput
            key={key}
            label={key}
            notation={plain ? TEXT : SCALAR}
            value={value}
            readOnly={isNested(value)}
            onChange={(changed) => set(key, changed)}
            inputContainer={(input) => (
              <Group gap={4} wrap="nowrap">
                <Box flex={1}>{input}</Box>
                <RemoveButton onClick={() => set(key, undefined)} />
              </Group>
            )}
          />
        ))}
      <Group gap={4} wrap="nowrap">
        <TextInput
          size="xs"
          aria-label={t("Name of a new field")}
          placeholder={t("Name of a new field")}
          value={name}
          onChange={({ target }) => setName(target.value)}
          onKeyDown={(event) => {
            if (event.key === "Enter") {
              event.preventDefault();
              add();
            }
          }}
        />
        <AddButton onClick={add}>{t("Add")}</AddButton>
      </Group>
    </Cluster>
  );
}

/** Free-form names and values. */
export function pairsField(name: string, label: Phrase, options: PairOptions = {}): Field {
  return {
    name,
    label,
    wide: true,
    ...options,
    input: (control) => <PairsControl control={control} options={options} />,
  };
}

/**
 * A choice of type, and each type's fields in `config`. A field named "" is the config itself. A stored key that has no
 * input is shown too, so that nothing takes effect unseen.
 *
 * @param offered the types that can be chosen, if some are made elsewhere
 */
export function typedFields(
  name: string,
  types: Record<string, Field[]>,
  label: Phrase = "Type",
  offered = Object.keys(types),
): Field[] {
  const choice = choiceField(name, label, offered, {
    required: true,
    wide: true,
    resets: () => ({ config: {} }),
  });
  const settings = Object.entries(types).flatMap(([type, fields]) => {
    const except = fields.flatMap((field) => (field.name ? field.name.replace(/\..*/, "") : CONDITION_KEYS));
    const hasOthers = (values: Values) =>
      Object.entries(asValues(values.config)).some(([key, value]) => value != null && !except.includes(key));
    return [...fields, pairsField("", "Other settings", { except, when: hasOthers })].map((field) => ({
      ...field,
      name: field.name ? `config.${field.name}` : "config",
      when: (values: Values) => values[name] === type && (field.when?.(values) ?? true),
    }));
  });
  return [choice, ...settings];
}
