// Keeps what the user has set in the browser's storage, so that it outlasts Back and a reload.

const MOST_ENTRIES = 200;

/** Values by key, under one `name` of the `storage`. The oldest make room. */
export function shelf(storage, name) {
  const entries = () => JSON.parse(storage.getItem(`tandem-${name}`)) ?? [];

  function store(kept) {
    try {
      storage.setItem(`tandem-${name}`, JSON.stringify(kept));
    } catch {
      if (kept.length) store(kept.slice(1)); // the storage is full
    }
  }

  return {
    get: (key) => new Map(entries()).get(key),

    /** Null takes the entry away. */
    set(key, value) {
      const others = entries().filter(([other]) => other !== key);
      store(value === null ? others : [...others, [key, value]].slice(-MOST_ENTRIES));
    },
  };
}
