// How every time in the benchmarks is taken.

/** A call that takes this long is its own warm-up, and is timed once. */
const LONG_SECONDS = 2;
const WARM_UP_SECONDS = 0.5;
const MEASURE_SECONDS = 0.25;
const TURN_SECONDS = 0.005;

export interface Timed {
  /** Runs before each call, off the clock. */
  reset?(): void;
  solve(): unknown;
}

export function timeOnce(work: Timed): number {
  work.reset?.();
  const started = performance.now();
  work.solve();
  return (performance.now() - started) / 1000;
}

/** The processor time that the work takes, which a busy machine changes little. */
export function processorSeconds(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

function repeatFor(seconds: number, work: Timed): number[] {
  const deadline = performance.now() + 1000 * seconds;
  const times: number[] = [];
  do times.push(timeOnce(work));
  while (performance.now() < deadline);
  return times;
}

/** The median seconds of a call once it is warm. `first` is the time of a call already made. */
export function warmSeconds(work: Timed, first = timeOnce(work)): number {
  if (first >= LONG_SECONDS) return first;
  if (first < WARM_UP_SECONDS) repeatFor(WARM_UP_SECONDS - first, work);
  return median(repeatFor(MEASURE_SECONDS, work));
}

/**
 * The median seconds of each of several short calls. They take turns for `seconds`, so that a spell of
 * noise falls on all alike, and the first half of that time is their warm-up.
 */
export function warmSecondsInTurn(works: Timed[], seconds: number): number[] {
  const rounds: number[][] = [];
  const deadline = performance.now() + 1000 * seconds;
  do rounds.push(works.map((work) => median(repeatFor(TURN_SECONDS, work))));
  while (performance.now() < deadline);
  const warm = rounds.slice(rounds.length >> 1);
  return works.map((_, k) => median(warm.map((round) => round[k])));
}

export function median(values: readonly number[]): number {
  return Float64Array.from(values).sort()[(values.length - 1) >> 1];
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** The most memory that this process has had resident, the runtime's own included. */
export function peakMegabytes(): number {
  return process.resourceUsage().maxRSS / 1024;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 0.9995e-3) return `${(seconds * 1e6).toPrecision(3)} µs`;
  return seconds < 0.9995 ? `${(seconds * 1e3).toPrecision(3)} ms` : `${seconds.toFixed(2)} s`;
}
