import { type Collection, useNames } from "../api/collections";
import { choiceField, longTextField, textField } from "../form/simpleFields";

export const NAME_FIELD = textField("name", "Name", { required: true });

export const KEY_FIELD = textField("key", "Key", { required: true, help: "What programs call it." });

export const STATUS_FIELD = choiceField("status", "Status", ["draft", "active", "paused", "archived"]);

export const DESCRIPTION_FIELD = longTextField("description", "Description");

export function EntityName({ collection, id }: { collection: Collection; id: string | null | undefined }) {
  return useNames(collection)(id);
}
