import type { FrameEnd } from "../../../chain/index.ts";
import { endOf, onInstance, type Verdict } from "../../../chain/kit/index.ts";
import { NO_BYTES } from "../../../common/bytes.ts";
import { Exit, gas, nested, OutOfGas, type Callable, type Task } from "../../../machine/index.ts";
import { invoke } from "../../../engines/index.ts";
import { LIMITS } from "../prices.ts";
import { ENTRY_EXPORT } from "../rules.ts";
import { OntologyFrame } from "../run.ts";

const OUT_OF_GAS: Verdict = { outcome: "out-of-gas", message: "the call ran out of gas" };
const OUT_OF_STEPS: Verdict = {
  outcome: "out-of-gas",
  message: `the transaction passed Ontology's limit of ${LIMITS.steps} steps, which no gas limit raises`,
};

/**
 * A call by today's interface. The engines count its steps, and it turns them into gas before each import and at its end
 * (`VM.CheckExecLimit`). Code may thus run on after its gas has gone, but nothing that it does then can be seen.
 */
export class CurrentFrame extends OntologyFrame {
  /** What the last contract that it called has returned. */
  callOutput = NO_BYTES;
  private gasLeft = 0;
  /** Steps that do not yet make a whole unit of gas. Each frame has its own, and they are never paid for. */
  private oddSteps = 0;
  /** The engines' counter when it was last read. */
  private reading = 0;

  *execute(gasLimit: number): Task<FrameEnd> {
    const { program, run } = this;
    const { world, currentLinker, prices } = run.environment;
    this.gasLeft = gasLimit;
    // No run has more steps than the module has bytes, so a counter that ends before the step limit has outlasted the gas.
    this.reading = Math.min(run.stepsLeft, (gasLimit + 1) * prices.gasFactor + program.module.bytes.length);
    run.tracer?.countSteps(prices.gasFactor);
    // This throws LinkError if the chain lacks an embedder's import that it had when the module was deployed.
    const ending = yield* onInstance(world.engine, program, currentLinker, this, (instance) =>
      invoke(world.engine, instance.exported(ENTRY_EXPORT) as Callable, [], this.reading),
    );
    if (!this.settle(ending.gasLeft)) return { ...OUT_OF_GAS, gas: gasLimit };
    const used = gasLimit - this.gasLeft;
    if (ending.kind === "out-of-gas") return { ...OUT_OF_STEPS, gas: used };
    return endOf(ending, program, ending.gasLeft + used, { outcome: "success", returnBytes: NO_BYTES });
  }

  /** Pays for the steps so far, and then a price. One that cannot be paid takes nothing (`checkGasInner`). */
  charge(price: number): void {
    if (!this.settle(gas.remaining()) || price > this.gasLeft) throw new Exit(OUT_OF_GAS);
    this.gasLeft -= price;
    this.run.tracer?.charge(price);
  }

  /** Runs another contract on what is left. This one ends as that does, unless it is in success. */
  *call(callee: CurrentFrame): Task<Uint8Array> {
    const end = yield* nested(callee.start(this.gasLeft));
    this.gasLeft -= end.gas;
    gas.setRemaining((this.reading = Math.min(this.reading, this.run.stepsLeft)));
    return callee.resultFrom(end);
  }

  /** An embedder's import pays through the engines' counter, so that holds gas while it runs. */
  runEmbedded<Result>(work: () => Result): Result {
    this.charge(0);
    this.run.tracer?.pause();
    gas.setRemaining(this.gasLeft);
    try {
      return work();
    } catch (error) {
      if (!(error instanceof OutOfGas)) throw error;
      gas.setRemaining(0);
      throw new Exit(OUT_OF_GAS);
    } finally {
      const price = this.gasLeft - gas.remaining();
      gas.setRemaining(this.reading);
      this.charge(price);
    }
  }

  /** Tells whether the gas covers the steps up to a reading of the counter. If not, none is left. */
  private settle(reading: number): boolean {
    const { gasFactor } = this.run.environment.prices;
    const steps = this.reading - reading;
    const unpaid = this.oddSteps + steps;
    const due = Math.floor(unpaid / gasFactor);
    const isCovered = due <= this.gasLeft;
    this.reading = reading;
    this.run.stepsLeft -= steps;
    this.oddSteps = unpaid - due * gasFactor;
    this.gasLeft = isCovered ? this.gasLeft - due : 0;
    return isCovered;
  }
}
