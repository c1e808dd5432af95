// Edit a model, solve it in a worker, and watch.
import { QpError, type Result } from "@qp/core";
import { readProblem } from "@qp/formats";
import { decodeText } from "@qp/formats/internal";
import { Trace } from "@qp/report";
import { progressText } from "@qp/report/internal";
import { solveAsync } from "@qp/solver/async";
import { byId, duration, element, figure } from "../page.js";
import { drawCourse } from "./course.js";
import { Editor } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { solutionTables } from "./tables.js";

const REDRAW_MS = 150;

export function startWorkbench(): void {
  const workbench = new Workbench();
  const examples = byId<HTMLSelectElement>("example");
  const picker = byId<HTMLInputElement>("file");
  examples.append(...Object.keys(EXAMPLES).map((name) => element("option", name)));
  examples.onchange = () => workbench.load(EXAMPLES[examples.value]);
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
  void workbench.load(EXAMPLES[examples.value]);
}

class Workbench {
  private readonly editor = new Editor(byId("editor"));
  private running: AbortController | undefined;

  load(text: string): Promise<void> {
    this.editor.text = text;
    return this.solve();
  }

  async open(file: File | undefined): Promise<void> {
    try {
      if (file) await this.load(decodeText(await file.arrayBuffer()));
    } catch (error) {
      this.fail(error);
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
      byId("tables").replaceChildren(...solutionTables(problem, result));
    } catch (error) {
      if (this.running === run) this.fail(error);
    } finally {
      clearInterval(timer);
      if (this.running === run) byId<HTMLButtonElement>("stop").disabled = true;
    }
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

function headline({ status, feasible, objective }: Result): string {
  const title = status[0].toUpperCase() + status.slice(1).replace("-", " ");
  return feasible && status !== "unbounded" ? `${title}: ${figure(objective, 10)}` : title;
}

function account({ status, message, method, iterations, nodes, seconds }: Result): string {
  const work =
    nodes === undefined ? `${iterations} iterations of the ${method} method` : `${nodes} nodes`;
  return `${status === "optimal" ? "" : `${message} `}${work}, in ${duration(seconds)}.`;
}
