// Lays out the records of an MPS file. Both layouts use the fixed columns where the fields fit them.
import { FIELD_START, FIELD_WIDTH, type Layout } from "./records.js";

const NUMBER_WIDTH = FIELD_WIDTH[3];

/** A name, and the value that goes with it. */
export type Pair = [name: string, value: number];

export class RecordWriter {
  /** How many numbers lost digits to the width of their field. */
  rounded = 0;
  private readonly lines: string[] = [];

  constructor(private readonly layout: Layout) {}

  heading(text: string): void {
    this.lines.push(text);
  }

  /** One record, with its fields in order; an empty one is left blank. */
  record(...fields: (string | number)[]): void {
    let line = "";
    fields.forEach((field, f) => {
      if (field === "") return;
      line =
        `${line} `.padEnd(FIELD_START[f]) +
        (typeof field === "number" ? this.number(field) : field);
    });
    this.lines.push(line);
  }

  /** The records of one column or set, with two pairs to a line. */
  pairs(owner: string, pairs: Pair[]): void {
    for (let k = 0; k < pairs.length; k += 2)
      this.record("", owner, ...pairs[k], ...(pairs[k + 1] ?? []));
  }

  text(): string {
    return `${this.lines.join("\n")}\n`;
  }

  private number(value: number): string {
    let text = String(value);
    if (this.layout === "free" || text.length <= NUMBER_WIDTH) return text;
    for (let digits = NUMBER_WIDTH; text.length > NUMBER_WIDTH; digits--) {
      text = shortest(Number(value.toPrecision(digits)));
    }
    if (Number(text) !== value) this.rounded++;
    return text;
  }
}

/** The value in the fewest characters: `.25`, or `125e-9` with no point at all. */
function shortest(value: number): string {
  const plain = String(value).replace(/^(-?)0\./, "$1.");
  const [mantissa, exponent] = value.toExponential().split("e");
  const decimals = mantissa.split(".")[1]?.length ?? 0;
  const whole = `${mantissa.replace(".", "")}e${Number(exponent) - decimals}`;
  return whole.length < plain.length ? whole : plain;
}
