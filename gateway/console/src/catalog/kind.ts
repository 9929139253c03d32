import type { ComponentType } from "react";
import type { Collection, Entities } from "../api/collections";
import type { Role } from "../api/session";
import type { Field } from "../form/Form";
import type { Values } from "../values/values";
import type { Phrase } from "../i18n";
import type { Destination } from "../ui/navigation";
import type { Column } from "../ui/DataTable";

/** What a panel beside a form is given. */
export interface Draft<Entity> {
  /** Undefined for a new one. */
  saved?: Entity;
  values: Values;
  /** What saving would send. */
  body: Values;
  /** Apart from its name. */
  complete: boolean;
  changed: boolean;
}

/** All that the shared list and editor need to know of one collection. */
export interface Kind<C extends Collection> {
  collection: C;
  /** Its name in the audit log and for restore. */
  entityType: string;
  route: string;
  title: Phrase;
  create: Phrase;
  about: Phrase;
  /** The least role that may change one. */
  least: Role;
  /** After the name. */
  columns: () => Column<Entities[C]>[];
  fields: Field[];
  initial: Values;
  /** What has to exist before one can be made. */
  needs?: { collection: Collection; to: string; step: Phrase };
  related?: Destination;
  /** Whether one is still changing by itself, and so is read again and again. */
  live?: (entity: Entities[C]) => boolean;
  /** Over the list. */
  intro?: ComponentType;
  /** Over the form. */
  report?: ComponentType<{ entity: Entities[C] }>;
  /** Beside the form. */
  aside?: ComponentType<Draft<Entities[C]>>;
}
