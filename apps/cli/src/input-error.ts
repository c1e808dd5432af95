// Faults in what the user gave us. Each ends the command with one line and exit code 2.
import { QpError } from "@qp/core";

export class InputError extends Error {}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ENAMETOOLONG: "the name is too long",
};

/** The system's refusal to read or write a file, in words. */
export function fileError(verb: "read" | "write", path: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${verb} ${path}: ${SYSTEM_CAUSES[code] ?? message}.`);
}

/** A library's message, led by the file or flag that it speaks of. */
export function placed(place: string, message: string): string {
  return message.startsWith("Line ") ? `${place}, l${message.slice(1)}` : `${place}: ${message}`;
}

/** Runs `work`, and lays any `QpError` at the door of `place`. */
export function at<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof QpError ? new InputError(placed(place, error.message)) : error;
  }
}
