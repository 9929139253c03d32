import { Autocomplete, Checkbox, Group, NativeSelect } from "@mantine/core";
import type { ReactNode } from "react";
import { t, term } from "../i18n";
import { asList } from "../values/values";
import { ValueInput, ValuesInput } from "./ValueInput";
import {
  type Condition,
  OPERATORS,
  asVersion,
  notationOf,
  shapeOf,
  takesDates,
  takesIgnoreCase,
  takesVersions,
  withField,
  withOperator,
} from "./conditions";
import { useConditionFields } from "./conditionFields";

export interface Editing {
  condition: Condition;
  onChange: (condition: Condition) => void;
}

function ComparedValue({ condition, onChange }: Editing) {
  const { operator, as } = condition;
  const notation = notationOf(operator, as);
  const set = (value: unknown) => onChange({ ...condition, value });
  const input = (label: string, value: unknown, change: (value: unknown) => void) => (
    <ValueInput
      className="in-row"
      required
      aria-label={label}
      placeholder={takesDates(operator) && !as ? t("{{value}}, or a date such as today-30d", { value: label }) : label}
      notation={notation}
      value={value}
      onChange={change}
    />
  );
  const [low, high] = asList(condition.value);
  switch (shapeOf(operator)) {
    case "none":
    case "condition":
      return null;
    case "one":
      return input(t("Value"), condition.value, set);
    case "range":
      return (
        <>
          {input(t("From"), low, (value) => set([value, high]))}
          {input(t("To"), high, (value) => set([low, value]))}
        </>
      );
    case "list":
      return (
        <ValuesInput
          className="in-row list"
          aria-label={t("Values")}
          placeholder={t("Values")}
          notation={notation}
          value={asList(condition.value)}
          onChange={set}
        />
      );
  }
}

function Options({ condition, onChange }: Editing) {
  const { operator, onMissing, ignoreCase, as } = condition;
  const option = (label: string, checked: boolean, changed: (checked: boolean) => Condition) => (
    <Checkbox size="xs" label={label} checked={checked} onChange={({ target }) => onChange(changed(target.checked))} />
  );
  return (
    <>
      {shapeOf(operator) !== "none" &&
        option(t("or unknown"), onMissing === "pass", (passes) => ({
          ...condition,
          onMissing: passes ? "pass" : undefined,
        }))}
      {takesIgnoreCase(operator) &&
        !as &&
        option(t("in any case"), !!ignoreCase, (ignores) => ({ ...condition, ignoreCase: ignores || undefined }))}
      {takesVersions(operator) && option(t("as a version"), !!as, (wanted) => asVersion(condition, wanted))}
    </>
  );
}

/** @param ofItems whether its field is one of a list's objects, which no schema names */
export function Comparison({
  condition,
  onChange,
  ofItems,
  children,
}: Editing & { ofItems?: boolean; children?: ReactNode }) {
  const fields = useConditionFields();
  return (
    <Group gap={6} flex={1} miw={0}>
      <Autocomplete
        flex="3 1 10rem"
        required
        aria-label={t("Field")}
        placeholder={ofItems ? t("Field of the item") : t("Field")}
        data={ofItems ? [] : fields}
        limit={100}
        value={condition.field ?? ""}
        onChange={(field) => onChange(withField(condition, field))}
      />
      <NativeSelect
        flex="1 1 8rem"
        aria-label={t("Comparison")}
        value={condition.operator ?? "eq"}
        data={OPERATORS.map((value) => ({ value, label: term(value) }))}
        onChange={({ target }) => onChange(withOperator(condition, target.value as Condition["operator"]))}
      />
      <ComparedValue condition={condition} onChange={onChange} />
      <Options condition={condition} onChange={onChange} />
      {children}
    </Group>
  );
}
