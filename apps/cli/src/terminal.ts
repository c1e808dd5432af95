// Standard output and standard error: colour where it is wanted, and no fuss when a reader leaves.
import type { Palette } from "@qp/report";
import { printable } from "@qp/report/internal";
import picocolors from "picocolors";
import { Exit } from "./exit-codes.js";
import { fileError } from "./input-error.js";

/** Whether the stream is a terminal that understands control sequences. */
export function isLive(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== "dumb";
}

export function paletteOf(stream: NodeJS.WriteStream): Palette {
  const { green, yellow, red, dim } = picocolors.createColors(
    isLive(stream) && !process.env.NO_COLOR,
  );
  return { good: green, partial: yellow, bad: red, faint: dim };
}

export function print(text: string): void {
  process.stdout.write(text);
}

export function warn(message: string): void {
  process.stderr.write(`${paletteOf(process.stderr).partial("warning:")} ${printable(message)}\n`);
}

export function complain(message: string): void {
  process.stderr.write(`${paletteOf(process.stderr).bad("error:")} ${printable(message)}\n`);
}

/** A closed pipe only ends the printing: the work goes on, and its files are still written. */
export function watchStreams(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE" || error.code === "ECONNRESET") return;
    complain(fileError("write", "standard output", error).message);
    process.exit(Exit.badInput);
  });
}
