// The costliest programs that `npm run fuzz:cost` has found, as it prints them.
import type { Genome } from "../../fuzz/cost/genes.ts";
import type { SubjectName } from "../../fuzz/cost/subjects.ts";

export const FINDS: Partial<Record<SubjectName, readonly Genome[]>> = {
  concordium: [
    {
      setUp: [],
      loop: [
        ["get_receive_self_address", 9],
        ["many functions", 1000],
      ],
    },
  ],
  "concordium-p5": [
    {
      setUp: [],
      loop: [
        ["next key", 1000],
        ["recursion", 1],
        ["skipped code", 1000],
      ],
    },
  ],
  "concordium-v0": [
    {
      setUp: [["many locals", 10]],
      loop: [
        ["recursion", 100],
        ["skipped code", 1000],
      ],
    },
  ],
  waves: [
    {
      setUp: [["next key", 10000]],
      loop: [
        ["take", 8, 32, "handle"],
        ["set_storage_bool", 2, 512, 2],
      ],
    },
  ],
  ontology: [
    { setUp: [], loop: [["ontio_notify", 0, 65]] },
    { setUp: [["long arithmetic", 10000]], loop: [["recursion", 1000]] },
  ],
  govm: [{ setUp: [["many locals", 1000]], loop: [["many functions", 10000]] }],
  "own-chain": [
    {
      setUp: [["emit", 0, 512, 65, 64]],
      loop: [
        ["set", 0, 20, 2048, "counter"],
        ["set", 65, 0, 64, 32],
      ],
    },
  ],
};
