// Tasks and their replies, and how they travel: in Node's structured serialization, which keeps
// typed arrays and infinities, and can hold no function.
import { deserialize, serialize } from "node:v8";
import { QpError, type Problem, type QpErrorCode, type SolveSettings } from "@qp/core";
import type { GroupTask } from "./batch/solve-group.js";
import type { Executor } from "./executor.js";
import type { SearchTask } from "./search/search-part.js";

/** Goes up whenever a task or a reply changes its shape. */
export const PROTOCOL = 1;

export type Task = (GroupTask | SearchTask) & { protocol: number };

/** An error as data. It has a code if it is a `QpError`. */
export interface Failure {
  message: string;
  code?: QpErrorCode;
  field?: string;
  index?: number;
  line?: number;
}

export type Reply<T> = { value: T } | { failure: Failure };

export const encode: (value: unknown) => Uint8Array = serialize;

export function decode(bytes: Uint8Array): unknown {
  return deserialize(bytes);
}

export function failureOf(error: unknown): Failure {
  if (!(error instanceof QpError)) return { message: String(error) };
  const { message, code, field, index, line } = error;
  return { message, code, field, index, line };
}

export function errorOf({ message, code, ...place }: Failure): Error {
  return code === undefined ? new Error(message) : new QpError(code, message, place);
}

/** Runs a task, and throws what it threw. */
export async function send<T>(
  executor: Executor,
  task: GroupTask | SearchTask,
  signal: AbortSignal,
): Promise<T> {
  const reply = decode(
    await executor.run(encode({ ...task, protocol: PROTOCOL }), signal),
  ) as Reply<T>;
  if ("failure" in reply) throw errorOf(reply.failure);
  return reply.value;
}

function refuse(field: string, what: string): never {
  const message = `${what} cannot be sent to another thread or machine; use solve instead.`;
  throw new QpError("unsupported", message, { field });
}

export function requireSendableProblem(problem: Problem): void {
  const H: unknown = problem?.H;
  if (typeof H === "object" && H !== null && "multiply" in H) refuse("H", "An operator for H");
}

export function requireSendableSettings(settings: SolveSettings): void {
  for (const [name, value] of Object.entries(settings)) {
    if (typeof value === "function") refuse(name, `The setting ${name} is a function, and`);
  }
}
