import { State } from "../state/index.ts";
import type { ChainDefinition, Host } from "./host.ts";
import type { StoredModule } from "./repository.ts";
import type { TraceFrame } from "./trace.ts";
import type { PayloadDecoder, Result } from "./transaction.ts";
import { World } from "./world.ts";

/**
 * Decoding bytes takes longer than many a call does, so a receipt does it only when it is read. By then the chain may be
 * closed, restored, or have another schema for the module. So a receipt gets a decoder that no longer needs the chain.
 */
export class Decoders {
  private readonly byModule = new WeakMap<StoredModule, PayloadDecoder>();

  constructor(
    private readonly world: World,
    private readonly definition: ChainDefinition,
    private readonly settings: object,
  ) {}

  /** Reads each module that the result refers to, now. */
  of({ origin, events = [], trace }: Result): PayloadDecoder {
    const first = origin?.module;
    if (!trace && events.every((event) => event.origin?.module === first)) return this.ofModule(first);
    const hashes = [first, ...events.map((event) => event.origin?.module), ...modulesIn(trace ?? [])];
    const decoders = new Map([...new Set(hashes)].map((hash) => [hash, this.ofModule(hash)]));
    return (kind, bytes, from) => decoders.get(from?.module)?.(kind, bytes, from);
  }

  private ofModule(hash: string | undefined): PayloadDecoder {
    const stored = hash === undefined ? undefined : this.world.repository.modules.get(hash);
    let decoder = this.byModule.get(stored ?? NO_MODULE);
    if (!decoder) this.byModule.set(stored ?? NO_MODULE, (decoder = this.detached(hash ?? "", stored)));
    return decoder;
  }

  /** Decodes on a host of its own, whose state is nothing but the module. */
  private detached(hash: string, stored: StoredModule | undefined): PayloadDecoder {
    const { block, engine } = this.world;
    let host: Host | undefined;
    const createHost = (): Host => {
      const world = new World(new State(), engine);
      world.block = block;
      if (stored) world.repository.modules.set(hash, stored);
      return this.definition.createHost(world, this.settings);
    };
    return (kind, bytes, origin) => (host ??= createHost()).decode(kind, bytes, origin);
  }
}

const NO_MODULE: StoredModule = { code: new Uint8Array() };

function modulesIn(trace: readonly TraceFrame[]): string[] {
  const frames = [...trace];
  for (const frame of frames) for (const step of frame.steps) if (step.kind === "call") frames.push(step);
  return frames.map(({ origin }) => origin.module);
}
