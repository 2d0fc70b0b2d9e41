import type { Running } from "./application.ts";

/** Gives a function that writes Prometheus's text format. Counters start with the process. */
export function metricsOf({ machine, mempool }: Running): () => string {
  const totals = { blocks: 0, transactions: 0, energy: 0 };
  machine.listeners.add(({ header }) => {
    totals.blocks++;
    totals.transactions += header.count;
    totals.energy += header.energy;
  });
  return () =>
    [
      ["height", "gauge", "The last final block.", machine.head.height],
      ["lag_seconds", "gauge", "The age of that block.", Math.max(0, Date.now() - machine.head.time) / 1000],
      ["healthy", "gauge", "1 while the health checks pass.", Number(mempool.healthProblem() === undefined)],
      ["pending_transactions", "gauge", "Checked, and not yet in a block.", mempool.size],
      ["blocks_total", "counter", "Blocks committed.", totals.blocks],
      ["transactions_total", "counter", "Transactions committed.", totals.transactions],
      ["energy_total", "counter", "Energy that they used.", totals.energy],
    ]
      .map(
        ([name, type, help, value]) =>
          `# HELP tollway_${name} ${help}\n# TYPE tollway_${name} ${type}\ntollway_${name} ${value}\n`,
      )
      .join("");
}
