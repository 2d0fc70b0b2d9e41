import { ServerResponse } from "node:http";
import type { Writable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { LIMITS } from "../limits.ts";
import { asStatusError, invalid, StatusError } from "../status.ts";
import type { Channel } from "./channels.ts";
import type { MessageStream, Reply, Service } from "./service.ts";

/** After this many messages of one stream, other clients get a turn. */
const MESSAGES_PER_TURN = 256;
/** A reply up to this size is not timed. The limits on connections and calls bound what such replies can hold. */
const SMALL_REPLY_BYTES = 4096;
const MILLISECONDS_BY_UNIT: Record<string, number> = { H: 3_600_000, M: 60_000, S: 1000, m: 1, u: 1e-3, n: 1e-6 };
const LONGEST_TIMER = 2 ** 31 - 1;

/** Takes calls through a service, and keeps count of the open streams. */
export class Calls {
  private streams = 0;
  private readonly streamsByConnection = new WeakMap<object, number>();

  constructor(private readonly service: Service) {}

  /** Never fails: whatever goes wrong is the call's status, or the end of its channel. */
  async serve(path: string, channel: Channel): Promise<void> {
    let deadline: NodeJS.Timeout | undefined;
    try {
      deadline = startDeadline(channel);
      const dialogue = this.service.dialogueAt?.(path);
      const { headers, body } = dialogue
        ? dialogue(channel.readEach(), channel)
        : await this.service(path, await channel.readOne(), channel);
      if (!(body instanceof Uint8Array)) return await this.stream(channel, headers, body);
      if (channel.isGone) return;
      channel.begin(headers);
      channel.end(undefined, body);
      if (body.length > SMALL_REPLY_BYTES) void taken(channel.output);
    } catch (error) {
      refuse(channel, asStatusError(error));
    } finally {
      clearTimeout(deadline);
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
      if (channel.isGone) return;
      channel.begin(headers);
      if (output instanceof ServerResponse) output.flushHeaders();
      let sent = 0;
      for await (const message of messages) {
        if (!channel.isGone && !output.write(channel.encode(message))) await taken(output);
        if (channel.isGone) return;
        if (++sent % MESSAGES_PER_TURN === 0) await nextTurn();
      }
      if (!channel.isGone) channel.end(undefined);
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

function refuse(channel: Channel, refusal: StatusError): void {
  try {
    if (!channel.isGone) channel.end(refusal);
  } catch {
    channel.output.destroy();
  }
}

/** Ends the call once the time that its client has given it is up. */
function startDeadline(channel: Channel): NodeJS.Timeout | undefined {
  const given = channel.requestHeaders["grpc-timeout"];
  if (given === undefined) return undefined;
  const parts = /^(\d+)([HMSmun])$/.exec(String(given));
  if (!parts) throw invalid("grpc-timeout must be a number and a unit, as in 500m");
  const milliseconds = Math.ceil(Number(parts[1]) * MILLISECONDS_BY_UNIT[parts[2]]);
  const expire = (): void => refuse(channel, new StatusError("DEADLINE_EXCEEDED", "the call's deadline has passed"));
  return milliseconds > LONGEST_TIMER ? undefined : setTimeout(expire, milliseconds);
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
