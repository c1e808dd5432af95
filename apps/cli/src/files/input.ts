// Reads the files that a command is given. A path of "-" is standard input.
import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import type { SolveSettings } from "@qp/core";
import { validate, type ValidProblem } from "@qp/core/internal";
import { readProblem, type FormatName } from "@qp/formats";
import { decodeText, MAX_FILE_SIZE } from "@qp/formats/internal";
import { at, fileError, InputError, placed } from "../input-error.js";
import { warn } from "../terminal.js";

export interface ModelFile {
  /** With the options that say how to read it already applied. */
  problem: ValidProblem;
  warnings: string[];
  source: string;
}

export const sourceName = (path: string): string => (path === "-" ? "standard input" : path);

let isInputTaken = false;

export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    if (path === "-") {
      if (isInputTaken) throw new InputError("only one file can come from standard input.");
      isInputTaken = true;
      return await drain(process.stdin);
    }
    const file = await stat(path);
    if (!file.isFile()) return await drain(createReadStream(path));
    requireSize(file.size);
    return await readFile(path);
  } catch (error) {
    throw fileError("read", sourceName(path), error);
  }
}

async function drain(stream: AsyncIterable<Buffer>): Promise<Uint8Array> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of stream) {
    requireSize((size += piece.length));
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

function requireSize(size: number): void {
  if (size > MAX_FILE_SIZE) throw new Error(`it is larger than ${MAX_FILE_SIZE / 2 ** 20} MiB`);
}

export async function readText(path: string): Promise<string> {
  const bytes = await readBytes(path);
  return at(sourceName(path), () => decodeText(bytes));
}

/** Reads and validates a model, and prints the reader's warnings. */
export async function readModel(
  path: string,
  format: FormatName | undefined,
  settings: SolveSettings,
): Promise<ModelFile> {
  const source = sourceName(path);
  const bytes = await readBytes(path);
  const { infiniteBound } = settings;
  const reading = at(source, () => readProblem(bytes, { format, infiniteBound }));
  const problem = at(source, () => validate(reading.problem, settings));
  const warnings = reading.warnings.map((warning) => placed(source, warning));
  warnings.forEach(warn);
  return { problem, warnings, source };
}
