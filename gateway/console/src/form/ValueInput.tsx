import { TagsInput, type TagsInputProps, TextInput, type TextInputProps } from "@mantine/core";
import { useEffect, useRef, useState } from "react";
import { numberLocale, t } from "../i18n";
import { readDecimal, writeNumber } from "../values/numbers";
import { InvalidNumber, type Notation, SCALAR, TEXT, readList } from "./notations";

function refusalOf({ text, problem }: InvalidNumber, notation: Notation): string {
  if (problem === "tooPrecise") return t("This has more digits than can be kept exactly. Use at most 15.");
  const example = writeNumber(1250.75, numberLocale());
  const refusal =
    problem === "ambiguous"
      ? t("“{{text}}” is ambiguous. Write a number like {{example}}.", { text, example })
      : t("“{{text}}” is not a number. Write one like {{example}}.", { text, example });
  return notation === SCALAR ? `${refusal} ${t("Put text in quotation marks.")}` : refusal;
}

/** Says it without a mark that could be misread: digits are grouped by spaces, and three decimals are explained. */
function readingOf(text: string, value: unknown): string | undefined {
  if (typeof value !== "number") {
    const isLongNumber = typeof value === "string" && readDecimal(text, numberLocale()) === value;
    return typeof value === "string" && /\d/.test(text) && !isLongNumber && !/^(today|now)[+-]/.test(text)
      ? t("Read as text")
      : undefined;
  }
  const number = writeNumber(value, numberLocale()).replace(/\d{5,}/, (digits, at: number) =>
    at > (value < 0 ? 1 : 0) ? digits : digits.replace(/\B(?=(\d{3})+$)/g, "\u00a0"),
  );
  return /^-?[1-9]\d{0,2}[.,]\d{3}$/.test(number)
    ? t("Read as {{number}}, between {{low}} and {{high}}", { number, low: Math.floor(value), high: Math.ceil(value) })
    : t("Read as {{number}}", { number });
}

/** The browser then keeps the input's form from being sent, and leads to the input. */
function useValidity(refusal: string | undefined) {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => input.current?.setCustomValidity(refusal ?? ""), [refusal]);
  return input;
}

type Editing<Value> = { value: Value; onChange: (value: Value) => void };

/** An input that may hold a number. A value that nobody types over is never read back from its text. */
export function ValueInput({
  notation,
  value,
  onChange,
  description,
  ...props
}: Omit<TextInputProps, "value" | "onChange"> & Editing<unknown> & { notation: Notation }) {
  // What is being typed, such as "0.0", stays for as long as the value is the one that it gave.
  const [last, setLast] = useState<{ text: string; value: unknown; notation: Notation }>();
  const typed = last?.notation === notation && (last.value ?? null) === (value ?? null) ? last.text : undefined;
  const refusal = value instanceof InvalidNumber ? refusalOf(value, notation) : undefined;
  const reading = typed !== undefined && notation !== TEXT && readingOf(typed, value);
  const change = (text: string) => {
    const read = notation.read(text, numberLocale());
    setLast({ text, value: read, notation });
    onChange(read);
  };
  return (
    <TextInput
      {...props}
      ref={useValidity(refusal)}
      autoComplete="off"
      value={typed ?? notation.write(value, numberLocale())}
      onChange={({ target }) => change(target.value)}
      error={refusal}
      description={
        (reading || description) && (
          <>
            {reading && <span className="reading">{reading}</span>}
            {description}
          </>
        )
      }
    />
  );
}

/** Several values, each shown as it was read. A comma cannot end an entry as it is typed, since it may be in a number. */
export function ValuesInput({
  notation = SCALAR,
  value,
  onChange,
  ...props
}: Omit<TagsInputProps, "value" | "onChange"> & Editing<unknown[]> & { notation?: Notation }) {
  const byText = (items: unknown[]) => new Map(items.map((item) => [notation.write(item, numberLocale()), item]));
  const present = byText(value);
  const invalid = value.find((item) => item instanceof InvalidNumber);
  const refusal = invalid && refusalOf(invalid, SCALAR);
  const readNew = (entry: string) =>
    notation === TEXT ? entry.split(",").map((part) => part.trim()) : readList(entry, numberLocale());
  const read = (entry: string) => (present.has(entry) ? [present.get(entry)] : readNew(entry));
  return (
    <TagsInput
      {...props}
      ref={useValidity(refusal)}
      splitChars={[";"]}
      value={[...present.keys()]}
      onChange={(entries) => onChange([...byText(entries.flatMap(read)).values()])}
      error={refusal}
      description={t("Enter or a semicolon ends a value.")}
    />
  );
}
