// Edit a model, solve it in a worker, and watch.
import { QpError, type Result } from "@qp/core";
import { readProblem } from "@qp/formats";
import { decodeText } from "@qp/formats/internal";
import { Trace } from "@qp/report";
import { progressText } from "@qp/report/internal";
import { solveAsync } from "@qp/solver/async";
import { byId, duration, element, figure } from "../page.js";
import { conflictTables } from "./conflict.js";
import { drawCourse } from "./course.js";
import { Editor } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { forgetLink, linkTo, readDraft, readLink, saveDraft } from "./storage.js";
import { solutionTables } from "./tables.js";

const REDRAW_MS = 150;
/** The entries of the list of examples for what the user has written, and for what a link has brought. */
const [DRAFT, LINKED] = ["Your model", "From a link"];

export function startWorkbench(): void {
  const workbench = new Workbench();
  const examples = byId<HTMLSelectElement>("example");
  const picker = byId<HTMLInputElement>("file");
  examples.append(...Object.keys(EXAMPLES).map((name) => element("option", name)));
  examples.onchange = () => workbench.choose(examples.value);
  byId("global").onchange = () => (forgetLink(), workbench.solve());
  byId("share").onclick = () => workbench.share();
  byId("solve").onclick = () => workbench.solve();
  byId("stop").onclick = () => workbench.stop();
  byId("open").onclick = () => picker.click();
  picker.onchange = () => workbench.open(picker.files?.[0]).then(() => (picker.value = ""));

  // These two listen on the way down, ahead of the editor's own uses for the same events.
  const intercept = (event: Event): void => (event.preventDefault(), event.stopPropagation());
  const onDrop = (event: DragEvent): void => {
    if (!event.dataTransfer?.files.length) return;
    intercept(event);
    void workbench.open(event.dataTransfer.files[0]);
  };
  const onKey = (event: KeyboardEvent): void => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    intercept(event);
    void workbench.solve();
  };
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", onDrop, { capture: true });
  addEventListener("keydown", onKey, { capture: true });
  addEventListener("hashchange", () => workbench.followLink());
  workbench.restore();
}

class Workbench {
  private readonly editor = new Editor(byId("editor"), () => this.keepEdit());
  private readonly list = byId<HTMLSelectElement>("example");
  private readonly global = byId<HTMLInputElement>("global");
  private readonly models = new Map(Object.entries(EXAMPLES));
  private running: AbortController | undefined;

  /** Starts with the model of the link, or else the last one edited, or else the first example. */
  restore(): void {
    const draft = readDraft();
    if (draft !== undefined) this.select(DRAFT, draft);
    this.editor.text = this.models.get(this.list.value) ?? "";
    if (!this.followLink()) void this.solve();
  }

  /** False if the page's address holds no model. */
  followLink(): boolean {
    try {
      const shared = readLink();
      if (shared === undefined) return false;
      this.global.checked = shared.global;
      this.select(LINKED, shared.text);
      void this.load(shared.text);
    } catch (error) {
      this.show("The link cannot be read", (error as Error).message, "bad");
    }
    return true;
  }

  choose(name: string): Promise<void> {
    forgetLink();
    return this.load(this.models.get(name) ?? "");
  }

  async open(file: File | undefined): Promise<void> {
    try {
      if (file === undefined) return;
      const solved = this.load(decodeText(await file.arrayBuffer()));
      this.keepEdit();
      await solved;
    } catch (error) {
      this.fail(error);
    }
  }

  async share(): Promise<void> {
    const link = await linkTo({ text: this.editor.text, global: this.global.checked });
    if (link === undefined) return notify("This model is too large for a link.");
    history.replaceState(null, "", link);
    try {
      await navigator.clipboard.writeText(link);
      notify("Copied a link that holds the whole model.");
    } catch {
      notify("The page's address now holds the whole model; copy it from there.");
    }
  }

  stop(): void {
    this.running?.abort();
  }

  /** A new solve stops the one before it, whose result is then dropped. */
  async solve(): Promise<void> {
    this.stop();
    const run = (this.running = new AbortController());
    const trace = new Trace();
    let progress = "";
    const timer = setInterval(() => {
      if (this.running !== run) return;
      byId("detail").textContent = progress;
      drawCourse(byId("course"), trace);
    }, REDRAW_MS);
    this.show("Solving…", "", "");
    byId<HTMLButtonElement>("stop").disabled = false;
    try {
      const { problem, warnings } = readProblem(this.editor.text);
      const result = await solveAsync(problem, {
        ...(this.global.checked && { global: true }),
        signal: run.signal,
        onProgress(event) {
          trace.onEvent(event);
          progress = progressText(event) ?? progress;
        },
      });
      if (this.running !== run) return;
      const tone = /optim/.test(result.status) ? "good" : result.feasible ? "" : "bad";
      this.show(
        headline(result),
        [account(result), ...warnings, ...result.warnings].join("\n"),
        tone,
      );
      drawCourse(byId("course"), trace);
      const isInfeasible = result.status === "infeasible";
      byId("tables").replaceChildren(
        ...(isInfeasible ? conflictTables(problem) : solutionTables(problem, result)),
      );
    } catch (error) {
      if (this.running === run) this.fail(error);
    } finally {
      clearInterval(timer);
      if (this.running === run) byId<HTMLButtonElement>("stop").disabled = true;
    }
  }

  private load(text: string): Promise<void> {
    notify("");
    this.editor.text = text;
    return this.solve();
  }

  private keepEdit(): void {
    const { text } = this.editor;
    this.select(DRAFT, text);
    forgetLink();
    notify(
      saveDraft(text) ? "" : "The browser would not store this model, so a reload will lose it.",
    );
  }

  /** Puts a model in the list, and marks it as the one shown. */
  private select(name: string, text: string): void {
    if (!this.models.has(name)) this.list.append(element("option", name));
    this.models.set(name, text);
    this.list.value = name;
  }

  private fail(error: unknown): void {
    const isInput = error instanceof QpError;
    this.show(
      isInput ? "The model has an error" : "The solve failed",
      (error as Error).message,
      "bad",
    );
    if (isInput && error.line !== undefined) this.editor.goToLine(error.line);
  }

  private show(outcome: string, detail: string, tone: string): void {
    byId("outcome").textContent = outcome;
    byId("outcome").dataset.tone = tone;
    byId("detail").textContent = detail;
    byId("course").replaceChildren();
    byId("tables").replaceChildren();
  }
}

function notify(text: string): void {
  byId("notice").textContent = text;
}

function headline({ status, feasible, objective }: Result): string {
  const title = status[0].toUpperCase() + status.slice(1).replace("-", " ");
  return feasible && status !== "unbounded" ? `${title}: ${figure(objective, 10)}` : title;
}

function account({ status, message, method, iterations, nodes, seconds }: Result): string {
  const work =
    nodes === undefined ? `${iterations} iterations of the ${method} method` : `${nodes} nodes`;
  return `${status === "optimal" ? "" : `${message} `}${work}, in ${duration(seconds)}.`;
}
