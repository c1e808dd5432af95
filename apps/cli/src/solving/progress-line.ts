// One line on standard error that is redrawn while a long solve runs, and wiped when it ends.
import { fstatSync } from "node:fs";
import { isLive, paletteOf } from "../terminal.js";

/** A solve that ends sooner shows no line. */
const QUIET_MS = 400;
const REDRAW_MS = 100;
const CLEAR_TO_END = "\x1b[K";

export class ProgressLine {
  private readonly started = performance.now();
  private readonly timer = setInterval(() => this.draw(), REDRAW_MS).unref();
  private isStopping = false;
  private isDrawn = false;

  constructor(private text: string) {}

  /** Only on a terminal, and not in a pipeline, whose other programs may be using the screen. */
  static isWanted(): boolean {
    return isLive(process.stderr) && (process.stdout.isTTY || fstatSync(1).isFile());
  }

  show(text: string): void {
    this.text = text;
  }

  showStopping(): void {
    this.isStopping = true;
    this.draw();
  }

  close(): void {
    clearInterval(this.timer);
    if (this.isDrawn) process.stderr.write(`\r${CLEAR_TO_END}`);
    this.isDrawn = false;
  }

  private draw(): void {
    const elapsed = performance.now() - this.started;
    if (elapsed < QUIET_MS) return;
    const clock = `${(elapsed / 1000).toFixed(1)} s  `;
    const text = this.isStopping ? "stopping; press Ctrl-C again to quit at once" : this.text;
    const room = Math.max(0, (process.stderr.columns || 80) - 1 - clock.length);
    const line = paletteOf(process.stderr).faint(clock) + text.slice(0, room);
    process.stderr.write(`\r${line}${CLEAR_TO_END}`);
    this.isDrawn = true;
  }
}
