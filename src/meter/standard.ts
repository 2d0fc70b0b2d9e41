import { priceList, type Rate, type Schedule, type SizePrice } from "./schedule.ts";

/** Users' results depend on these prices, so a change to any of them is a new schedule with a new version. */
export const STANDARD_SCHEDULE_VERSION = 1;

/** Where no chain sets a limit. It stops an endless loop within seconds on either engine. */
export const DEFAULT_GAS_LIMIT = 1_000_000_000;

const EACH: readonly Rate[] = [{ gas: 1, per: 1 }];
const PER_BYTE: SizePrice = { gas: 1, per: 8, roundUp: true, onFailure: "charged" };
const PER_ELEMENT: SizePrice = { gas: 4, per: 1, onFailure: "charged" };

/** Charges by the basic block. docs/gas.md lists the prices and their grounds. */
export const STANDARD_SCHEDULE: Schedule = {
  prices: priceList({
    "else end unreachable": 0,
    "br br_if if return *.store*": 3,
    br_table: 6,
    call: 12,
    "*.grow *.fill *.copy *.init": 60,
    "table.get table.set table.size ref.func *.drop": 8,
    "*.load* i64.add i64.sub i32.mul": 2,
    "*.const *.reinterpret_* *.abs *.neg *.copysign": 1,
    "*.trunc_* *.convert_i64_* i64.div_* i64.rem_*": 40,
    "call_indirect f32.* f64.*": 20,
    "i32.div_* i32.rem_* i64.mul": 8,
    "*.ctz *.popcnt i64.clz i64.sh* i64.rot*": 4,
    "nop block loop drop select* local.* global.* memory.size ref.null ref.is_null *.wrap_i64 *.extend*": 1,
    "*.eqz *.eq *.ne *.lt_* *.gt_* *.le_* *.ge_* *.and *.or *.xor i32.clz i32.add i32.sub i32.sh* i32.rot*": 1,
  }),
  operandRates: { call: EACH, call_indirect: EACH, br: EACH, br_if: EACH, br_table: EACH, return: EACH, end: EACH },
  entry: { base: 0, rate: { gas: 1, per: 1 } },
  takenBranch: { base: 0 },
  cutsAtCalls: false,
  sizePrices: {
    "memory.grow": { gas: 16_384, per: 1, onFailure: "free" },
    "memory.fill": PER_BYTE,
    "memory.copy": PER_BYTE,
    "memory.init": PER_BYTE,
    "table.grow": { ...PER_ELEMENT, onFailure: "free" },
    "table.fill": PER_ELEMENT,
    "table.copy": PER_ELEMENT,
    "table.init": PER_ELEMENT,
  },
  exhaustion: "takes-all",
};
