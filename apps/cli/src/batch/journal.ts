// The output file of a batch, one JSON line for each model. It is also the record of what is done:
// a line counts if it has an outcome, and its digest is that of the model and the settings as they are.
import { createHash } from "node:crypto";
import { appendFileSync, createReadStream, existsSync, renameSync, rmSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileError, InputError } from "../input-error.js";

const OPENING = '{"formatVersion":';

export function digestOf(model: Uint8Array, settings: object): string {
  const sorted = JSON.stringify(Object.entries(settings).sort());
  return createHash("sha256").update(sorted).update(model).digest("hex").slice(0, 32);
}

export class Journal {
  /** The digest of each file that has an outcome. */
  private readonly done = new Map<string, string>();
  /** The number of the last line of each file. */
  private readonly lastLine = new Map<string, number>();
  private lines = 0;

  private constructor(private readonly path: string) {}

  /** Reads what an earlier run wrote, and drops a last line that it left unfinished. */
  static async open(path: string): Promise<Journal> {
    const journal = new Journal(path);
    let torn: number | undefined;
    for await (const line of journal.read()) {
      const entry = parse(line);
      const couldBeOurs = line.startsWith(OPENING) || OPENING.startsWith(line);
      if (torn !== undefined || (entry === undefined && !couldBeOurs)) {
        const number = (torn ?? journal.lines) + 1;
        throw new InputError(`${path}, line ${number}: this is not the output of qp batch.`);
      }
      if (entry === undefined) torn = journal.lines++;
      else journal.note(entry);
    }
    await journal.rewrite();
    return journal;
  }

  has(file: string, digest: string): boolean {
    return this.done.get(file) === digest;
  }

  append(entry: Entry, line: string): void {
    this.writing(() => appendFileSync(this.path, line));
    this.note(entry);
  }

  /** Leaves one line for each file: the latest. */
  async close(): Promise<void> {
    if (this.lines > this.lastLine.size) await this.rewrite();
  }

  private note({ file, digest, error }: Entry): void {
    this.lastLine.set(file, this.lines++);
    if (error === undefined && digest !== undefined) this.done.set(file, digest);
    else this.done.delete(file);
  }

  private async rewrite(): Promise<void> {
    if (this.lines === 0) return;
    const fileOfLine = new Map([...this.lastLine].map(([file, number]) => [number, file]));
    const draft = `${this.path}.${process.pid}.tmp`;
    let [number, kept] = [0, 0];
    try {
      this.writing(() => appendFileSync(draft, ""));
      for await (const line of this.read()) {
        const file = fileOfLine.get(number++);
        if (file === undefined) continue;
        this.writing(() => appendFileSync(draft, `${line}\n`));
        this.lastLine.set(file, kept++);
      }
      this.writing(() => renameSync(draft, this.path));
      this.lines = kept;
    } finally {
      rmSync(draft, { force: true });
    }
  }

  private async *read(): AsyncGenerator<string> {
    if (!existsSync(this.path)) return;
    try {
      yield* createInterface({ input: createReadStream(this.path), crlfDelay: Infinity });
    } catch (error) {
      throw fileError("read", this.path, error);
    }
  }

  private writing(work: () => void): void {
    try {
      work();
    } catch (error) {
      throw fileError("write", this.path, error);
    }
  }
}

/** What the journal needs to know of a line. */
export interface Entry {
  file: string;
  digest?: string;
  error?: string;
}

function parse(line: string): Entry | undefined {
  try {
    const entry = JSON.parse(line);
    return typeof entry.file === "string" && "formatVersion" in entry ? entry : undefined;
  } catch {
    return undefined;
  }
}
