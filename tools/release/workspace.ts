// The published packages, and the means to try them outside the checkout.
import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect } from "vitest";

export const ROOT = resolve(import.meta.dirname, "../..");

export interface Package {
  name: string;
  folder: string;
  dependencies?: Record<string, string>;
  exports?: Record<string, unknown>;
}

export const PACKAGES: Package[] = [
  ...readdirSync(join(ROOT, "packages")).map((name) => `packages/${name}`),
  "apps/cli",
].map((folder) => ({
  ...JSON.parse(readFileSync(join(ROOT, folder, "package.json"), "utf8")),
  folder,
}));

export const LIBRARIES = PACKAGES.filter(({ exports }) => exports !== undefined);

export const tool = (name: string): string => join(ROOT, "node_modules/.bin", name);

/** Standard output; or, if the command fails, an error with all that it printed. */
export async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { cwd, maxBuffer: 2 ** 26 })).stdout;
  } catch (error) {
    const { message, stdout } = error as Error & { stdout: string };
    throw new Error(`${message}\n${stdout}`, { cause: error });
  }
}

/** Solves an example with the `qp` that is installed in `project`. */
export async function expectWorkingCommand(project: string): Promise<void> {
  const model = join(ROOT, "examples/integer-qp.json");
  const output = await run(project, "node_modules/.bin/qp", "solve", model, "--json");
  expect(JSON.parse(output).objective).toBeCloseTo(-1847518, 3);
}

/** Empty projects under the system's temporary folder. */
export class Scratch {
  private readonly folders: string[] = [];

  project(): string {
    const folder = mkdtempSync(join(tmpdir(), "qp-"));
    writeFileSync(join(folder, "package.json"), '{ "private": true }');
    this.folders.push(folder);
    return folder;
  }

  async install(...sources: string[]): Promise<string> {
    const folder = this.project();
    await run(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...sources);
    return folder;
  }

  remove(): void {
    for (const folder of this.folders) rmSync(folder, { recursive: true, force: true });
  }
}
