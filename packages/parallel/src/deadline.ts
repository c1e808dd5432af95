// Waits that end, whatever becomes of the promise that they wait for.

/** The promise, unless one of the signals comes first: then its reason is thrown. */
export async function unlessAborted<T>(signals: AbortSignal[], promise: Promise<T>): Promise<T> {
  let abort = (): void => {};
  const aborted = new Promise<never>((_, reject) => {
    abort = () => reject(signals.find((signal) => signal.aborted)?.reason);
  });
  for (const signal of signals) signal.addEventListener("abort", abort);
  if (signals.some((signal) => signal.aborted)) abort();
  try {
    return await Promise.race([aborted, promise]);
  } finally {
    for (const signal of signals) signal.removeEventListener("abort", abort);
  }
}

/** Waits until the promise has settled, either way, or the time is up. */
export async function waitAtMost(milliseconds: number, promise: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const timeUp = new Promise((resolve) => (timer = setTimeout(resolve, milliseconds)));
  await Promise.race([timeUp, promise.catch(() => {})]);
  clearTimeout(timer);
}
