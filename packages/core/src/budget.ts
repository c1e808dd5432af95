import type { Settings } from "./settings/shared.js";

/** The clock of one solve, and the caller's two ways of ending it early. */
export class Budget {
  private readonly started = performance.now();
  private readonly timeLimit: number;
  private readonly shouldStop: (() => boolean) | undefined;

  constructor(settings: Pick<Settings, "timeLimit" | "shouldStop">) {
    this.timeLimit = settings.timeLimit ?? Infinity;
    this.shouldStop = settings.shouldStop;
  }

  /** Seconds since the solve began. */
  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Seconds left: the `timeLimit` to hand to an inner solve. */
  get remaining(): number {
    return Math.max(0, this.timeLimit - this.seconds);
  }

  /** Why the solve must end now, if it must. Reads no clock when there is no time limit. */
  interruption(): "time-limit" | "stopped" | undefined {
    if (this.shouldStop?.()) return "stopped";
    return this.timeLimit < Infinity && this.seconds >= this.timeLimit ? "time-limit" : undefined;
  }
}

/** The settings with a `shouldStop` that stays true, for a solve whose phases each ask it anew. */
export function withLastingStop<S extends Pick<Settings, "shouldStop">>(settings: S): S {
  if (settings.shouldStop === undefined) return settings;
  let stopped = false;
  return { ...settings, shouldStop: () => (stopped ||= settings.shouldStop?.() ?? false) };
}
