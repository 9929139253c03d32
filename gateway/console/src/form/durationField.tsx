import { Box, Group, NativeSelect } from "@mantine/core";
import { useState } from "react";
import { type Phrase, t, term } from "../i18n";
import { SECONDS_IN, TIME_UNITS, type TimeUnit, inLargestUnit } from "../values/durations";
import type { Control, Field, FieldOptions } from "./Form";
import { ValueInput } from "./ValueInput";
import { NUMBER } from "./notations";

interface Entry {
  amount: unknown;
  unit: TimeUnit;
}

function secondsOf({ amount, unit }: Entry): unknown {
  return typeof amount === "number" ? Math.round(amount * SECONDS_IN[unit]) : amount;
}

function DurationControl({ value, onChange, ...control }: Control) {
  // 48 hours stay so while they are typed, although they are 2 days.
  const [typed, setTyped] = useState<Entry>();
  const stored: Entry = typeof value === "number" ? inLargestUnit(value) : { amount: value, unit: "days" };
  const entry = typed && secondsOf(typed) === value ? typed : stored;
  const change = (changed: Entry) => {
    setTyped(changed);
    onChange(secondsOf(changed));
  };
  return (
    <ValueInput
      {...control}
      notation={NUMBER}
      value={entry.amount}
      onChange={(amount) => change({ ...entry, amount })}
      inputContainer={(input) => (
        <Group gap={4} align="flex-start" wrap="nowrap">
          <Box flex={1}>{input}</Box>
          <NativeSelect
            aria-label={t("Unit")}
            value={entry.unit}
            data={TIME_UNITS.map((unit) => ({ value: unit, label: term(`unit_${unit}`) }))}
            onChange={({ target }) => change({ ...entry, unit: target.value as TimeUnit })}
          />
        </Group>
      )}
    />
  );
}

/** A number of seconds, entered in a unit of the user's choice. */
export function durationField(name: string, label: Phrase, options?: FieldOptions): Field {
  return { name, label, ...options, input: (control) => <DurationControl {...control} /> };
}
