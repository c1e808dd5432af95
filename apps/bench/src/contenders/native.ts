// Peers that are programs of their own. They are optional, and are looked for on the PATH.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";

/** For each such peer, the command that prints its version. */
const VERSION_COMMANDS: Record<string, string[]> = {
  clarabel: ["python", "-c", "import clarabel, scipy; print(clarabel.__version__)"],
  scip: ["scip", "--version"],
};

export const isNative = (name: string): boolean => Object.hasOwn(VERSION_COMMANDS, name);

/** Undefined if the peer is not installed. */
export function nativeVersion(name: string): string | undefined {
  const [program, ...flags] = VERSION_COMMANDS[name];
  const { status, stdout } = spawnSync(program, flags, { encoding: "utf8" });
  return status === 0 ? stdout.split("\n")[0] : undefined;
}

/** Gives the action a new folder for the files that it exchanges with a program. */
export function inTemporaryFolder<T>(action: (folder: string) => T): T {
  const folder = mkdtempSync(path.join(os.tmpdir(), "qp-bench-"));
  try {
    return action(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
