import { instruction, OPERATORS } from "../src/decode/index.ts";
import { interpret } from "../src/interpret/index.ts";
import type { Rules } from "../src/machine/index.ts";
import { ProgramCache } from "../src/engines/index.ts";
import type { Case } from "./check.ts";
import { Session } from "./session.ts";
import { rulesOf } from "./setup.ts";
import { callsOf } from "./trial.ts";

/** Finds the operators that no program has yet run. To stand in a body is not enough, since the code may be dead. */
export class Coverage {
  readonly unreached = new Set<string>(OPERATORS.map(({ name }) => name));

  add(example: Case): void {
    while (this.unreached.size > 0 && this.reachAnother(example));
  }

  private reachAnother({ bytes, setup }: Case): boolean {
    const cache = new ProgramCache();
    const program = cache.load(this.withTripwires(rulesOf(setup)), "", () => bytes);
    const session = new Session(interpret, cache, program, setup);
    return callsOf(program.module, setup).some((call) => {
      const { ending } = session.call(call, { gas: setup.gas });
      return ending.kind === "trapped" && ending.trap.kind === "host" && this.unreached.delete(ending.trap.message);
    });
  }

  /** Puts a trap that names it before each unreached operator. */
  private withTripwires(rules: Rules): Rules {
    const trapMessages = [...this.unreached];
    return {
      ...rules,
      meter(module) {
        const metered = rules.meter(module);
        return {
          ...metered,
          trapMessages,
          body(functionIndex) {
            const { locals, instructions } = metered.body(functionIndex);
            const wired = instructions.flatMap((next) => {
              const index = trapMessages.indexOf(next.operator.name);
              return index < 0 ? next : [instruction("trap", next.position, { index }), next];
            });
            return { locals, instructions: wired };
          },
        };
      },
    };
  }
}
