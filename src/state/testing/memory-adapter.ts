/** An adapter over maps. While `failure` is set, `write` throws it. */
export function memoryAdapter() {
  const tables = new Map();
  return {
    failure: undefined,
    get: (table, key) => tables.get(table)?.get(key),
    keys: (table) => [...(tables.get(table)?.keys() ?? [])],
    write(changes) {
      if (this.failure) throw this.failure;
      for (const { table, key, value } of changes) {
        if (!tables.has(table)) tables.set(table, new Map());
        if (value === undefined) tables.get(table).delete(key);
        else tables.get(table).set(key, value);
      }
    },
  };
}
