// Writes a file whole or not at all: to a neighbour first, which then takes its name.
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileError, InputError } from "../input-error.js";

const statOf = (path: string): fs.Stats | undefined => fs.statSync(path, { throwIfNoEntry: false });

export function isSameFile(first: string, second: string): boolean {
  if (resolve(first) === resolve(second)) return true;
  const [a, b] = [statOf(first), statOf(second)];
  return a !== undefined && b !== undefined && a.ino === b.ino && a.dev === b.dev;
}

/** Fails now, before any long work, if `path` cannot be written or is one of the files to `keep`. */
export function requireWritable(path: string, keep: readonly string[]): void {
  try {
    const file = statOf(path);
    if (file?.isDirectory() || /[/\\]$/.test(path)) throw new Error("it is a folder");
    fs.accessSync(file ? path : dirname(path), fs.constants.W_OK);
    if (file?.isFile() !== false && keep.some((kept) => kept !== "-" && isSameFile(path, kept))) {
      throw new InputError(`cannot write ${path}: this command has another use for that file.`);
    }
  } catch (error) {
    throw fileError("write", path, error);
  }
}

export function writeWhole(path: string, content: string | Uint8Array): void {
  try {
    const file = statOf(path);
    // A device or a named pipe must not be replaced by a file.
    if (file && !file.isFile()) fs.writeFileSync(path, content);
    else replace(file ? fs.realpathSync(path) : path, content, file?.mode);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

function replace(path: string, content: string | Uint8Array, mode: number | undefined): void {
  const draft = join(dirname(path), `.qp-${randomUUID()}.tmp`);
  try {
    fs.writeFileSync(draft, content, { flag: "wx", mode, flush: true });
    fs.renameSync(draft, path);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
