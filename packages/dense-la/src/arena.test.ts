import { afterEach, expect, it, vi } from "vitest";

/** The module remembers what it has learnt of WebAssembly, so each test loads its own copy. */
async function freshArena() {
  vi.resetModules();
  return (await import("./arena.js")).createArena;
}

function refuse(): never {
  throw new RangeError("refused");
}

afterEach(() => void vi.unstubAllGlobals().resetModules());

it("uses WebAssembly, in a memory of whole pages", async () => {
  const { kernelSet, buffer } = (await freshArena())(70000, "simd");
  expect([kernelSet, buffer.byteLength]).toEqual(["simd", 2 * 65536]);
});

it.each([
  ["missing", undefined],
  ["forbidden", { Module: refuse }],
  ["short of addresses", { Module: WebAssembly.Module, Memory: refuse }],
])("computes without WebAssembly where it is %s", async (_, substitute) => {
  const createArena = await freshArena();
  vi.stubGlobal("WebAssembly", substitute);
  const { kernelSet, kernels, buffer } = createArena(1024, "simd");
  new Float64Array(buffer).set([3, 4]);
  expect([kernelSet, kernels.dot(2, 0, 0)]).toEqual(["portable", 25]);
});

it("says too-large past its limit, and when memory runs out", async () => {
  const createArena = await freshArena();
  expect(() => createArena(2 ** 31, "simd")).toThrow(/above the limit/);
  vi.stubGlobal("ArrayBuffer", refuse);
  let thrown: unknown;
  try {
    createArena(1024, "portable");
  } catch (error) {
    thrown = error;
  }
  vi.unstubAllGlobals();
  expect(thrown).toMatchObject({ code: "too-large" });
});

it("tells a program which kernels it has", async () => {
  const ask = async () => {
    vi.resetModules();
    return (await import("./index.js")).kernelsInUse();
  };
  expect(await ask()).toBe("simd");
  vi.stubGlobal("WebAssembly", undefined);
  expect(await ask()).toBe("portable");
});
