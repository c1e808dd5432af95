// The built page in Chromium, which is found through $CHROMIUM or on the PATH.
// With $SCREENSHOTS naming a folder, pictures of the page are left there.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { chromium, type Browser, type Page } from "playwright-core";
import { build, preview, type PreviewServer } from "vite";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";

const NO_WEBASSEMBLY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; worker-src blob:";
const config = { root: join(import.meta.dirname, ".."), logLevel: "warn" } as const;

let server: PreviewServer;
let browser: Browser;
let page: Page;
let errors: string[];

beforeAll(async () => {
  await build(config);
  server = await preview({ ...config, preview: { host: "127.0.0.1", port: 0 } });
  const executablePath =
    process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});
afterEach(async () => {
  await page.close();
  expect(errors).toEqual([]);
});
afterAll(() => Promise.all([browser.close(), server.close()]));

async function open(width = 1280, policy?: string) {
  const address = server.resolvedUrls?.local[0] ?? "";
  page = await browser.newPage({ viewport: { width, height: 900 } });
  errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  if (policy) {
    await page.route(address, async (route) => {
      const headers = { "content-type": "text/html", "content-security-policy": policy };
      await route.fulfill({ response: await route.fetch(), headers });
    });
  }
  await page.goto(address);
  await shows("#outcome", /^Optimal/);
}

const shows = (selector: string, text: RegExp) =>
  expect.poll(() => page.textContent(selector), { timeout: 30_000 }).toMatch(text);

async function screenshot(name: string) {
  const folder = process.env.SCREENSHOTS;
  if (!folder) return;
  await shows("#proof", /proves/);
  await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
}

describe.each([
  ["with no special headers", undefined],
  ["under a policy that forbids WebAssembly", NO_WEBASSEMBLY],
])("%s", (_, policy) => {
  it("solves each kind of file, and shows the duals", async () => {
    await open(1280, policy);
    const compiles =
      "WebAssembly.compile(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0)).then(() => true, () => false)";
    expect(await page.evaluate(compiles)).toBe(policy === undefined);
    if (!policy) await screenshot("playground");
    await page.selectOption("#example", "Diet (MPS)");
    await shows("#outcome", /^Optimal: 104\.46/);
    await page.selectOption("#example", "Projection (JSON)");
    await shows("#outcome", /^Optimal: 1\.8$/);
    await shows("#tables", /edge3-1\.2/);
  });

  it("plots a long search, and stops it with its best point", async () => {
    await open(1280, policy);
    await page.selectOption("#example", "A hard search");
    await shows("#course", /Best solution/);
    await page.click("#stop");
    await shows("#outcome", /^Stopped: \d/);
    // The policy also hides the stop flag from the worker.
    expect(/terminated/.test((await page.textContent("#detail")) ?? "")).toBe(policy !== undefined);
    if (!policy) await screenshot("search");
  });
});

it("takes typing and Ctrl+Enter, and marks an error at its line", async () => {
  await open();
  await page.getByLabel("The model").fill("max\n x\nst\n x <= two\nend");
  await shows(".cm-lintRange-error >> nth=0", /x/);
  await page.keyboard.press("Control+Enter");
  await shows("#detail", /^Line 4: /);
  await screenshot("error");
});

it("solves a dropped file, whose names stay text", async () => {
  await open();
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(
      new File(['{"c": [2], "lower": [3], "names": {"columns": ["<b>x"]}}'], "a.json"),
    );
    return transfer;
  });
  await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
  await shows("#outcome", /^Optimal: 6$/);
  await shows("#tables", /<b>x3/);
});

it("reads a model of javascript-lp-solver, and names the rows of a conflict", async () => {
  await open();
  await page.selectOption("#example", "Bakery (javascript-lp-solver)");
  await shows("#outcome", /^Optimal: 235$/);
  await page.selectOption("#example", "An infeasible plan");
  await shows("#tables", /carpentryrow≤ 480setsrow≥ 0orderrow≥ 35.*order≥ 35≥ 30/);
  expect(await page.textContent("#tables")).not.toMatch(/timber|finishing/);
  await screenshot("conflict");
});

it("keeps edits over a reload, and shares a model by a link that spoils no edits", async () => {
  await open();
  const write = (text: string) => page.getByLabel("The model").fill(text);
  await write("\\ Größe\nmin\n x + [ - 2 x^2 ] / 2\nbounds\n x <= 3\nend");
  await expect.poll(() => page.inputValue("#example")).toBe("Your model");
  await page.reload();
  await shows("#outcome", /^Local optimum: 0$/);
  await page.check("#global");
  await page.click("#share");
  await shows("#notice", /whole model/);
  const link = page.url();

  await write("max\n x\nbounds\n x <= 7\nend");
  await expect.poll(() => page.url()).not.toContain("#");
  await page.reload();
  await shows("#outcome", /^Optimal: 7$/);
  await page.goto("about:blank");
  await page.goto(link);
  await shows("#outcome", /^Optimal: -6$/);
  await shows(".cm-content", /Größe/);
  await page.selectOption("#example", "Your model");
  await shows("#outcome", /^Optimal: 7$/);
  await page.goto(link.slice(0, -30));
  await shows("#outcome", /link cannot be read/);
});

it("shows a descent that misses the global optimum, and one that finds it", async () => {
  await open();
  await shows("#optima", /A \(global\).*[B-G] \(reached\)/);
  await shows("#proof", /proves that nothing is below/);
  await page
    .getByLabel("descent:")
    .locator(".knob")
    .dragTo(page.locator(".global"), { force: true });
  await shows("#optima", /A \(global, reached\)/);
  await page.press("#curvature", "End");
  await expect.poll(() => page.locator(".local").count()).toBe(2);
  await screenshot("saddle");
});

it("moves the frontier by keyboard, and limits the holdings", async () => {
  await open();
  const risk = async () =>
    Number(/risk ([\d.]+)/.exec((await page.textContent("#portfolio")) ?? "")?.[1]);
  const first = await risk();
  await page.press("#return", "PageUp");
  const second = await risk();
  await page.selectOption("#holdings", "3");
  await shows("#portfolio", / 3 held/);
  expect([first < second, second < (await risk())]).toEqual([true, true]);
});

it("fits a phone, and moves the small QP by pointer and by keyboard", async () => {
  await open(360);
  await screenshot("phone");
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
  const before = await page.textContent("#vertex");
  await page.getByLabel("constraint 2").press("ArrowLeft");
  expect(await page.textContent("#vertex")).not.toBe(before);
  await page.getByLabel("centre:").locator(".knob").dragTo(page.locator("#geometry"));
  await shows("#vertex", /Active: none/);
});
