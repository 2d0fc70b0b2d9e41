import { ServerResponse } from "node:http";
import type { Writable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { readBody } from "../body.ts";
import { LIMITS } from "../limits.ts";
import { asStatusError, StatusError } from "../status.ts";
import type { Channel } from "./channels.ts";
import type { MessageStream, Reply, Service } from "./service.ts";

/** After this many messages of one stream, other clients get a turn. */
const MESSAGES_PER_TURN = 256;
/** A reply up to this size is not timed. The limits on connections and calls bound what such replies can hold. */
const SMALL_REPLY_BYTES = 4096;

/** Takes calls through a service, and keeps count of the open streams. */
export class Calls {
  private streams = 0;
  private readonly streamsByConnection = new WeakMap<object, number>();

  constructor(private readonly service: Service) {}

  /** Never fails: whatever goes wrong is the call's status, or the end of its channel. */
  async serve(path: string, channel: Channel): Promise<void> {
    try {
      const { headers, body } = await this.service(path, channel.decode(await readBody(channel.input)));
      if (!(body instanceof Uint8Array)) return await this.stream(channel, headers, body);
      channel.begin(headers);
      channel.end(undefined, body);
      if (body.length > SMALL_REPLY_BYTES) void taken(channel.output);
    } catch (error) {
      try {
        channel.end(asStatusError(error));
      } catch {
        channel.output.destroy();
      }
    }
  }

  private async stream(channel: Channel, headers: Reply["headers"], messages: MessageStream): Promise<void> {
    const { output, connection } = channel;
    const stop = (): unknown => messages.return?.();
    output.once("close", stop);
    try {
      if (this.count(connection, 1) > LIMITS.streamsPerConnection || this.streams > LIMITS.streams) {
        throw new StatusError("RESOURCE_EXHAUSTED", "too many streams are open. Cancel some");
      }
      if (output.destroyed) return;
      channel.begin(headers);
      if (output instanceof ServerResponse) output.flushHeaders();
      let sent = 0;
      for await (const message of messages) {
        if (!output.destroyed && !output.write(channel.encode(message))) await taken(output);
        if (output.destroyed) return;
        if (++sent % MESSAGES_PER_TURN === 0) await nextTurn();
      }
      if (!output.destroyed) channel.end(undefined);
    } finally {
      this.count(connection, -1);
      stop();
      void taken(output);
    }
  }

  private count(connection: object, change: number): number {
    const count = (this.streamsByConnection.get(connection) ?? 0) + change;
    this.streamsByConnection.set(connection, count);
    this.streams += change;
    return count;
  }
}

/** Waits until the client has taken what was written, and cuts it off if it does not. */
function taken(output: Writable): Promise<void> {
  return new Promise((resolve) => {
    if (output.destroyed) return resolve();
    const timer = setTimeout(() => output.destroy(new Error("the client stopped reading")), LIMITS.stallMilliseconds);
    timer.unref();
    const done = (): void => {
      clearTimeout(timer);
      output.off("drain", done).off("close", done);
      resolve();
    };
    output.on("drain", done).on("close", done);
  });
}
