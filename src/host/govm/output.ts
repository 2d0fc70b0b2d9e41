import type { Tracer } from "../../chain/index.ts";
import { printable } from "../../common/text.ts";

const LONGEST_KEPT = 32 * 1024;
const LONGEST_IN_MESSAGE = 500;
const PANIC = /^(panic|fatal error): .*/gm;

/** What a guest prints. It goes to the trace line by line, and its end explains a failure. */
export class Output {
  tracer: Tracer | undefined;
  private recent = "";
  private line = "";
  private decoder: TextDecoder | undefined;

  write(bytes: Uint8Array): void {
    const text = (this.decoder ??= new TextDecoder()).decode(bytes, { stream: true });
    this.recent += text;
    if (this.recent.length > 2 * LONGEST_KEPT) this.recent = this.recent.slice(-LONGEST_KEPT);
    if (!this.tracer) return;
    for (const [index, piece] of text.split("\n").entries()) {
      if (index > 0) this.endLine();
      this.line += piece;
    }
  }

  /** Forgets what start-up printed, since only the first call on an instance would see it. */
  restart(tracer: Tracer | undefined): void {
    this.tracer = tracer;
    this.recent = "";
    this.decoder = undefined;
  }

  endLine(): void {
    if (this.line !== "") this.tracer?.add({ kind: "print", text: this.line });
    this.line = "";
  }

  /** Adds the last panic to a message, or else the last line that was printed. */
  explain(message: string): string {
    const text = this.recent.trim();
    const cause = text.match(PANIC)?.at(-1) ?? text.slice(text.lastIndexOf("\n") + 1);
    return cause === "" ? message : `${message}: ${printable(cause.slice(0, LONGEST_IN_MESSAGE))}`;
  }
}
