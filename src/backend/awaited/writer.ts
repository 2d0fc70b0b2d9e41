import { InputError, messageOf } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import { DATA_CODEC, type AsyncStateAdapter, type State, type StateChange } from "../../state/index.ts";
import { Turns } from "../turns.ts";
import { Ids } from "./ids.ts";
import { checkAdapterShape, Mirror, readRows } from "./mirror.ts";

/** The chain or the runtime whose changes are written. */
export interface Subject {
  readonly state: State;
  /** Commits whatever belongs to the write and is not in the state yet. */
  seal?(): void;
  discard(): void;
  /** It is called whenever the store has caught up with the state. */
  stored?(): void;
}

interface Job {
  readonly id: unknown;
  readonly work: (ids: Ids) => unknown;
}

/** A write that has been sent. */
interface Sent {
  readonly number: number;
  readonly applyToMirror: () => void;
}

/** Each write counts itself in this row, so reading the row tells whether a write that failed was stored. */
const WRITES = "archive-writes/";
const MOST_JOBS_IN_A_WRITE = 1000;

/** Gives the users of a state their turns, in the order they ask, and answers each once its changes are stored. */
export class Writer {
  private tail: Promise<unknown> = Promise.resolve();
  /** The jobs that wait at the end of the queue. They will share one write. */
  private gathering: { jobs: Job[]; outcomes: Promise<PromiseSettledResult<unknown>[]> } | undefined;
  /** While this is set, the state is held with that write's changes in it, and nothing else may run. */
  private inDoubt: Sent | undefined;
  private closing: Promise<void> | undefined;
  private readonly turns = new Turns();

  private constructor(
    private readonly adapter: AsyncStateAdapter,
    private readonly mirror: Mirror,
    private readonly subject: Subject,
    private writes: number,
  ) {}

  /** Loads the store, has `make` build on its rows, and stores what that wrote. If it fails, it closes the adapter. */
  static async open<Made extends Subject>(
    adapter: AsyncStateAdapter,
    make: (mirror: Mirror) => Made | Promise<Made>,
  ): Promise<[Writer, Made]> {
    checkAdapterShape(adapter);
    try {
      const mirror = await Mirror.of(adapter);
      const subject = await make(mirror);
      const writer = new Writer(adapter, mirror, subject, await writesIn(adapter));
      await writer.store(mirror.unsent.splice(0));
      return [writer, subject];
    } catch (error) {
      await adapter.close?.().catch(() => {});
      throw error;
    }
  }

  /** For short work. Jobs that wait together share a write, and one that throws fails alone. */
  async single<Value>(work: (ids: Ids) => Value, id?: unknown): Promise<Value> {
    if (!this.gathering || this.gathering.jobs.length === MOST_JOBS_IN_A_WRITE) {
      const jobs: Job[] = [];
      this.gathering = { jobs, outcomes: this.inTurn(() => this.runJobs(jobs)) };
    }
    const { jobs, outcomes } = this.gathering;
    const index = jobs.push({ id, work }) - 1;
    const outcome = (await outcomes)[index];
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value as Value;
  }

  /** For work that has a write of its own, and leaves nothing if it throws. It must give the event loop its turns. */
  together<Value>(ids: readonly unknown[], work: (ids: Ids, turns: Turns) => Promise<Value>): Promise<Value> {
    return this.inTurn(() => this.held(ids, work));
  }

  /** Work that was asked for before this is still done. */
  close(): Promise<void> {
    this.gathering = undefined;
    return (this.closing ??= this.tail.then(() => this.adapter.close?.()));
  }

  private inTurn<Value>(work: () => Promise<Value>): Promise<Value> {
    if (this.closing) return Promise.reject(new InputError("it has been closed"));
    this.gathering = undefined;
    const done = this.tail.then(work);
    this.tail = done.catch(() => {});
    return done;
  }

  private runJobs(jobs: readonly Job[]): Promise<PromiseSettledResult<unknown>[]> {
    if (this.gathering?.jobs === jobs) this.gathering = undefined;
    const wanted = jobs.map(({ id }) => id);
    return this.held(wanted, async (ids, turns) => {
      const outcomes: PromiseSettledResult<unknown>[] = [];
      for (const { work } of jobs) {
        if (turns.isDue) await turns.give();
        try {
          outcomes.push({ status: "fulfilled", value: work(ids) });
        } catch (reason) {
          outcomes.push({ status: "rejected", reason });
        }
      }
      return outcomes;
    });
  }

  private async held<Value>(wanted: readonly unknown[], work: (ids: Ids, turns: Turns) => Promise<Value>) {
    const { subject, turns } = this;
    if (this.inDoubt) await this.learnFate(this.inDoubt);
    const ids = await Ids.load(this.adapter, wanted);
    let value: Value;
    let changes: StateChange[];
    subject.state.hold();
    try {
      value = await work(ids, turns);
      if (turns.isDue) await turns.give();
      subject.seal?.();
      changes = subject.state.changesToStore().concat(ids.added);
    } catch (error) {
      subject.discard();
      throw error;
    }
    await this.store(changes);
    return value;
  }

  private async store(changes: StateChange[]): Promise<void> {
    if (changes.length === 0) return this.confirm({ number: this.writes, applyToMirror() {} });
    const sent = { number: this.writes + 1, applyToMirror: this.mirror.prepare(changes) };
    changes.push({ table: WRITES, key: "", value: DATA_CODEC.encode(sent.number) });
    try {
      await this.adapter.write(changes);
    } catch (error) {
      this.inDoubt = sent;
      if (await this.learnFate(sent).catch(() => Promise.reject(unknownFate(error)))) return;
      throw error;
    }
    this.confirm(sent);
  }

  /** Makes the state agree with the store, and tells whether the write is in it. */
  private async learnFate(sent: Sent): Promise<boolean> {
    const isStored = (await writesIn(this.adapter)) === sent.number;
    this.inDoubt = undefined;
    if (isStored) this.confirm(sent);
    else this.subject.discard();
    return isStored;
  }

  private confirm({ number, applyToMirror }: Sent): void {
    this.writes = number;
    applyToMirror();
    this.subject.state.markStored();
    this.subject.stored?.();
  }
}

async function writesIn(adapter: AsyncStateAdapter): Promise<number> {
  const [bytes] = await readRows(adapter, WRITES, [""]);
  return bytes ? (DATA_CODEC.decode(bytes) as number) : 0;
}

function unknownFate(cause: unknown): InputError {
  const advice = "Try again with the same id, which runs it only if it was not";
  const message = `the write may or may not have been stored: ${printable(messageOf(cause))}. ${advice}`;
  return new InputError(message, { code: "write-unknown", cause });
}
