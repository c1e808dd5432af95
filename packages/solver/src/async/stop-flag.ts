// A worker takes no message while it solves, so it polls a flag. That is shared memory where there
// is any. A page without isolation headers has none; there the flag is a blob URL, which the page
// revokes and the worker then fails to load.

const URL_POLL_MS = 50;

export interface StopFlag {
  /** What the worker polls. */
  handle: Int32Array | string;
  raise(): void;
}

export function createStopFlag(): StopFlag {
  if (typeof SharedArrayBuffer === "function" && globalThis.crossOriginIsolated !== false) {
    const handle = new Int32Array(new SharedArrayBuffer(4));
    return { handle, raise: () => void Atomics.store(handle, 0, 1) };
  }
  const handle = URL.createObjectURL(new Blob());
  return { handle, raise: () => URL.revokeObjectURL(handle) };
}

/** The worker's `shouldStop`; undefined if the page's policy keeps it from seeing the flag. */
export function pollerOf(handle: Int32Array | string): (() => boolean) | undefined {
  if (typeof handle !== "string") return () => Atomics.load(handle, 0) !== 0;
  if (!loads(handle)) return undefined;
  let due = performance.now() + URL_POLL_MS;
  let isRaised = false;
  return () => {
    if (isRaised || performance.now() < due) return isRaised;
    isRaised = !loads(handle);
    due = performance.now() + URL_POLL_MS;
    return isRaised;
  };
}

function loads(url: string): boolean {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", url, false);
    request.send();
    return true;
  } catch {
    return false;
  }
}
