// Tasks and their replies, and how they travel: in Node's structured serialization, which keeps
// typed arrays and infinities, and can hold no function.
import { deserialize, serialize } from "node:v8";
import { QpError, type Problem, type QpErrorCode, type SolveSettings } from "@qp/core";
import type { Executor } from "./executor.js";

/** Goes up whenever a task or a reply changes its shape. */
export const PROTOCOL = 2;

/** What the worker itself imposes on a task. */
export interface TaskLimits {
  shouldStop(): boolean;
  /** The most seconds for any one solve. */
  timeLimit: number;
}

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

/** The value of a reply. Throws its failure, if it is one. */
export function valueOf<T>(reply: Reply<T>): T {
  const { value, failure } = (reply ?? {}) as { value?: T; failure?: Failure };
  if (value !== undefined) return value;
  if (typeof failure?.message !== "string") throw new Error("The worker's reply is malformed.");
  const { message, code, field, index, line } = failure;
  throw code === undefined
    ? new Error(message)
    : new QpError(code, message, { field, index, line });
}

export function encodeTask(task: { kind: string }): Uint8Array {
  return encode({ ...task, protocol: PROTOCOL });
}

/** Runs a task, and throws what it threw. */
export async function send<T>(
  executor: Executor,
  task: { kind: string },
  signal: AbortSignal,
): Promise<T> {
  const reply = await executor.run(encodeTask(task), signal);
  return valueOf(decode(reply) as Reply<T>);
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
