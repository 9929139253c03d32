import { Autocomplete } from "@mantine/core";
import { useEventProperties, useEventTypes } from "../api/events";
import type { Phrase } from "../i18n";
import { type Values, asText } from "../values/values";
import type { Control, Field, FieldOptions } from "./Form";
import type { Subject } from "./conditionFields";
import { switchField } from "./simpleFields";

/** More are found by typing. */
const SHOWN = 100;

function EventTypeControl({ value, ...control }: Control) {
  const seen = useEventTypes().data?.map((type) => type.eventType);
  return <Autocomplete {...control} data={seen} limit={SHOWN} value={asText(value)} />;
}

/** Suggests the types that were seen, and takes any other too. Emptied, it holds an empty text. */
export function eventTypeField(options?: FieldOptions): Field {
  return { name: "eventType", label: "Event type", ...options, input: (control) => <EventTypeControl {...control} /> };
}

function PropertyControl({ eventType, value, onChange, ...control }: Control & { eventType: string }) {
  const seen = useEventProperties(eventType).filter(({ type }) => type !== "object");
  return (
    <Autocomplete
      {...control}
      data={seen.map(({ name }) => name)}
      limit={SHOWN}
      value={asText(value)}
      onChange={(text) => onChange(text || undefined)}
    />
  );
}

/** Suggests the properties that were seen in events of the form's `eventType`, and takes any other too. */
export function propertyField(name: string, label: Phrase, options?: FieldOptions): Field {
  return {
    name,
    label,
    ...options,
    input: (control, values) => <PropertyControl eventType={asText(values.eventType)} {...control} />,
  };
}

export function browserEventsField(options?: FieldOptions): Field {
  return switchField("acceptBrowserEvents", "Count events from browsers", {
    wide: true,
    help: "Anybody can send those, because a browser key is public.",
    ...options,
  });
}

/** The subject of a condition on events of the form's `eventType`. */
export function chosenEvent(values: Values): Subject {
  return { eventType: asText(values.eventType) };
}
