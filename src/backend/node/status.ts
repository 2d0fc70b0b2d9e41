import { InputError } from "../../common/errors.ts";

/** gRPC's status codes, by number. */
export const STATUSES = [
  "OK",
  "CANCELLED",
  "UNKNOWN",
  "INVALID_ARGUMENT",
  "DEADLINE_EXCEEDED",
  "NOT_FOUND",
  "ALREADY_EXISTS",
  "PERMISSION_DENIED",
  "RESOURCE_EXHAUSTED",
  "FAILED_PRECONDITION",
  "ABORTED",
  "OUT_OF_RANGE",
  "UNIMPLEMENTED",
  "INTERNAL",
  "UNAVAILABLE",
  "DATA_LOSS",
  "UNAUTHENTICATED",
] as const;

export type Status = (typeof STATUSES)[number];

/** A node's no to a request. Nothing has changed. */
export class StatusError extends InputError {
  constructor(
    readonly status: Status,
    message: string,
  ) {
    super(message);
  }
}

export function invalid(message: string): StatusError {
  return new StatusError("INVALID_ARGUMENT", message);
}

export function notFound(message: string): StatusError {
  return new StatusError("NOT_FOUND", message);
}

/** Any other error is a fault of the node or its store. */
export function asStatusError(error: unknown): StatusError {
  return error instanceof StatusError ? error : new StatusError("INTERNAL", String(error));
}
