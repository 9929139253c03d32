import { randomId } from "./ids.js";

const STORAGE_KEY = "nextbest.anonymousId";

/** Even naming `localStorage` throws where it is blocked, and on a server. The id then lives in memory. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

const load = () => withStorage((storage) => storage.getItem(STORAGE_KEY));
const save = (id: string) => withStorage((storage) => storage.setItem(STORAGE_KEY, id));
const clear = () => withStorage((storage) => storage.removeItem(STORAGE_KEY));

/** The anonymous id. A stored id is itself the record of consent, so all tabs and later pages agree on both. */
export function createVisitor() {
  let current: string | undefined;

  const id = () => (current = load() || current || randomId());

  function renew(): void {
    const consented = load();
    // A full storage refuses the new id, and must not keep the old one.
    clear();
    current = randomId();
    if (consented) save(current);
  }

  function consent(given: boolean): void {
    if (given) {
      save(id());
    } else if (load()) {
      clear();
      current = undefined;
    }
  }

  return { id, renew, consent };
}
