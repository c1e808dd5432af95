import { Exit } from "./exit-codes.js";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Under npx one key press arrives twice: from the terminal, and passed on by the parent. */
const SAME_PRESS_MS = 500;

/**
 * The first Ctrl-C asks the work to stop; a later one quits. The handlers stay to the end, so that a
 * late signal cannot cut the saving short.
 */
export function onInterrupt(stop: () => void, beforeQuitting?: () => void): void {
  let first: number | undefined;
  const handle = (): void => {
    stop();
    first ??= performance.now();
    if (performance.now() - first < SAME_PRESS_MS) return;
    beforeQuitting?.();
    process.exit(Exit.interrupted);
  };
  for (const signal of SIGNALS) process.on(signal, handle);
}
