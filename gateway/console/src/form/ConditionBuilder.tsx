import { Checkbox, Group, NativeSelect, Paper, Stack } from "@mantine/core";
import { type Phrase, t } from "../i18n";
import type { Field, FieldOptions } from "./Form";
import { Comparison, type Editing } from "./Comparison";
import { ValueInput } from "./ValueInput";
import { AddButton, Cluster, RemoveButton } from "./compoundFields";
import { ConditionSubject, type Subject } from "./conditionFields";
import { CONDITION_KEYS, type Condition, asGroup, comparisonsIn, isWhole, notationOf } from "./conditions";
import { type Values, asList, asValues } from "../values/values";

const MAX_DEPTH = 3;

/** @param ofItems whether its fields are those of a list's objects */
function ConditionGroup({ condition, onChange, depth, ofItems }: Editing & { depth: number; ofItems?: boolean }) {
  const parts = condition.conditions ?? [];
  const setParts = (conditions: Condition[]) =>
    onChange({ ...condition, conditions, negate: conditions.length > 0 ? condition.negate : undefined });
  const blank: Condition = { field: "", operator: "eq" };
  return (
    <Stack gap="xs">
      {parts.length > 1 && (
        <NativeSelect
          size="xs"
          w="fit-content"
          aria-label={t("How the conditions combine")}
          value={condition.combinator ?? "AND"}
          data={[
            { value: "AND", label: t("All of these") },
            { value: "OR", label: t("Any of these") },
          ]}
          onChange={({ target }) => onChange({ ...condition, combinator: target.value as Condition["combinator"] })}
        />
      )}
      {parts.map((part, index) => {
        // A group goes with its last condition.
        const change = (changed: Condition) =>
          setParts(changed.conditions?.length === 0 ? parts.toSpliced(index, 1) : parts.with(index, changed));
        return (
          <Group key={index} gap={4} align="flex-start" wrap="nowrap">
            {part.conditions ? (
              <Paper withBorder p="xs" flex={1} miw={0} bg="var(--page-background)">
                <ConditionGroup condition={part} onChange={change} depth={depth + 1} ofItems={ofItems} />
              </Paper>
            ) : (
              <Comparison condition={part} onChange={change} ofItems={ofItems}>
                {part.operator === "any" && (
                  <Paper withBorder p="xs" w="100%" bg="var(--page-background)">
                    <ConditionGroup
                      ofItems
                      depth={depth + 1}
                      condition={asGroup(part.value)}
                      onChange={(value) => change({ ...part, value })}
                    />
                  </Paper>
                )}
              </Comparison>
            )}
            <RemoveButton onClick={() => setParts(parts.toSpliced(index, 1))} />
          </Group>
        );
      })}
      <Group gap={4}>
        <AddButton onClick={() => setParts([...parts, blank])}>{t("Add a condition")}</AddButton>
        {depth < MAX_DEPTH && (
          <AddButton
            onClick={() =>
              setParts([
                ...parts,
                { combinator: condition.combinator === "OR" ? "AND" : "OR", conditions: [blank, blank] },
              ])
            }
          >
            {t("Add a group")}
          </AddButton>
        )}
        {parts.length > 0 && (
          <Checkbox
            size="xs"
            ml="xs"
            label={t("Exclude those who match")}
            checked={!!condition.negate}
            onChange={({ target }) => onChange({ ...condition, negate: target.checked || undefined })}
          />
        )}
      </Group>
    </Stack>
  );
}

interface BuilderOptions extends FieldOptions {
  /** What the condition is about, if not a decision. */
  subject?: (values: Values) => Subject;
}

function builderField(
  name: string,
  label: Phrase,
  options: BuilderOptions,
  read: (value: unknown) => Condition,
  write: (group: Condition, old: unknown) => unknown,
): Field {
  return {
    name,
    label,
    wide: true,
    ...options,
    isComplete: (value) => isWhole(read(value)) && !(options.required && comparisonsIn(read(value)).length === 0),
    input: (control, values) => (
      <Cluster control={control}>
        <ConditionSubject value={options.subject?.(values) ?? "decision"}>
          <ConditionGroup
            depth={1}
            condition={read(control.value)}
            onChange={(group) => control.onChange(write(group, control.value))}
          />
        </ConditionSubject>
      </Cluster>
    ),
  };
}

/** A condition, in an object that may have other keys too. */
export function conditionField(name: string, label: Phrase, options: BuilderOptions = {}): Field {
  return builderField(name, label, options, asGroup, (group, old) => ({
    ...Object.fromEntries(Object.entries(asValues(old)).filter(([key]) => !CONDITION_KEYS.includes(key))),
    ...group,
  }));
}

/** The value of a comparison whose operator is the field `operator` beside it. */
export function comparedValueField(name: string, label: Phrase): Field {
  return {
    name,
    label,
    input: (control, values) => <ValueInput notation={notationOf(values.operator, values.as)} {...control} />,
  };
}

/** A list of conditions that must all hold. */
export function filtersField(name: string, label: Phrase, options: BuilderOptions = {}): Field {
  const needsWrapping = ({ combinator, negate }: { combinator?: unknown; negate?: unknown }) =>
    combinator === "OR" || !!negate;
  const read = (value: unknown) => {
    const [first, ...others] = asList(value);
    return asGroup(others.length === 0 && needsWrapping(asValues(first)) ? first : { conditions: asList(value) });
  };
  return builderField(name, label, options, read, (group) =>
    needsWrapping(group) && group.conditions?.length ? [group] : group.conditions,
  );
}
