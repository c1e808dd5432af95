// The peers' measurements, kept between runs, since a peer does not change when we do. Each is a
// file in the user's cache folder, named by a hash of all that it depends on.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { isNative, nativeVersion } from "../contenders/native.js";
import type { Job, Measurement } from "./measure.js";

/** Raise this when the way of measuring changes. */
const METHOD_VERSION = 1;

export function defaultCacheFolder(): string {
  return path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), ".cache"), "qp-bench");
}

/** A program's version; or the path of a package, which under pnpm holds its version. */
function peerVersion(contender: string): string | undefined {
  if (isNative(contender)) return nativeVersion(contender);
  const file = createRequire(import.meta.url).resolve(contender.replace("-search", ""));
  return file.slice(file.indexOf("node_modules"));
}

export class PeerCache {
  /** `jobs` is the number of solves that run at once. */
  constructor(
    private readonly folder: string,
    private readonly jobs: number,
  ) {}

  read(job: Job): Measurement | undefined {
    const file = this.fileOf(job);
    if (!existsSync(file)) return undefined;
    try {
      return { ...JSON.parse(readFileSync(file, "utf8")), cached: true };
    } catch {
      return undefined; // A run was ended while it wrote; this one measures again.
    }
  }

  /** Leaves out what a busy machine or an accident may have caused, which would flatter us for good. */
  write(job: Job, measurement: Measurement): void {
    if (measurement.disturbed || measurement.seconds === undefined) return;
    mkdirSync(this.folder, { recursive: true });
    writeFileSync(this.fileOf(job), JSON.stringify(measurement));
  }

  private fileOf({ entry, contender, timeLimit, cold, settings }: Job): string {
    const machine = [os.cpus()[0]?.model, os.availableParallelism(), process.version];
    const run = [METHOD_VERSION, contender, peerVersion(contender), timeLimit, cold, this.jobs];
    // It makes every solve a search, which is measured differently.
    if (settings.global) run.push("global");
    const hash = createHash("sha256")
      .update(JSON.stringify([machine, run, { ...entry, file: undefined }]))
      .update(readFileSync(entry.file));
    return path.join(this.folder, `${hash.digest("hex").slice(0, 32)}.json`);
  }
}
