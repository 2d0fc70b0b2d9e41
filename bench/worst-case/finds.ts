// The costliest programs that `npm run fuzz:cost` has found, as it prints them.
import type { Genome } from "../../fuzz/cost/genes.ts";
import type { SubjectName } from "../../fuzz/cost/subjects.ts";

export const FINDS: Partial<Record<SubjectName, readonly Genome[]>> = {};
