import { priceList, type Rate, type Schedule } from "../../../meter/index.ts";

const EACH: Rate = { gas: 1, per: 1 };

const PLAIN = "memory.size *.load* *.eq *.ne *.lt_* *.gt_* *.le_* *.ge_* *.add *.sub *.and *.or *.xor *.sh* *.rot*";
/** No module that the chain accepts has these, so their prices are never charged. */
const REFUSED = "*f32* *f64* select.typed ref.* table.* *.fill *.copy *.init *.drop";

const COMMON = {
  cutsAtCalls: true,
  sizePrices: { "memory.grow": { gas: 100, per: 1, onFailure: "charged" } },
  exhaustion: "takes-all",
} as const;

/** Up to protocol 6. Upstream: `cost_v0::get_cost`. */
const COSTS_V0: Schedule = {
  ...COMMON,
  prices: priceList({
    "block loop else end unreachable": 0,
    nop: 1,
    "if br_if br_table memory.grow i64.store i64.store32": 10,
    "br return i32.store i32.store16": 8,
    call: 26,
    call_indirect: 28,
    "drop *.const": 2,
    "select local.* global.* *.eqz *.clz *.ctz *.popcnt *.wrap_i64 *.extend*": 3,
    "i32.store8 *.mul *.div_* *.rem_*": 5,
    "i64.store8": 7,
    "i64.store16": 9,
    [PLAIN]: 4,
    [REFUSED]: 4,
  }),
  operandRates: { br: [EACH], br_table: [EACH], return: [EACH], call: [EACH], call_indirect: [{ gas: 2, per: 1 }] },
  entry: { base: 0, rate: { gas: 4, per: 1 } },
  takenBranch: { base: 8, rate: EACH },
};

/** From protocol 7. Upstream: `cost_v1::get_cost`. */
const COSTS_V1: Schedule = {
  ...COMMON,
  prices: priceList({
    "block loop else end unreachable drop local.* *.const": 0,
    "br return select *.store* *.mul *.div_* *.rem_*": 2,
    "if br_if": 4,
    call: 6,
    br_table: 7,
    call_indirect: 8,
    "memory.grow": 10,
    "nop global.* *.eqz *.clz *.ctz *.popcnt *.wrap_i64 *.extend*": 1,
    [PLAIN]: 1,
    [REFUSED]: 1,
  }),
  operandRates: { call: [EACH], call_indirect: [EACH, { gas: 1, per: 10 }] },
  entry: { base: 0, rate: { gas: 1, per: 16 } },
  takenBranch: { base: 2 },
};

/** Prices in interpreter energy, by the version of the costs. */
export const SCHEDULES = [COSTS_V0, COSTS_V1] as const;
