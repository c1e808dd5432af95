// A result as JSON: the fields of `Result`, with a format version and the model's names. Vectors
// are arrays, and null stands for what is not finite.
import { State, type Claim, type Names, type Result, type Sensitivity } from "@qp/core";
import { quote, STATUS_MESSAGES } from "@qp/core/internal";
import { InputError } from "../input-error.js";
import { readText, sourceName } from "./input.js";

const FORMAT_VERSION = 1;

/** What a result file holds. Only `x` must be there, so that a start is easily written by hand. */
export interface SavedResult extends Partial<Claim> {
  x: number[];
  columnState?: number[];
  rowState?: number[];
  bound?: number;
  names: Pick<Names, "columns" | "rows">;
}

export function resultJson(result: Result, { columns, rows }: Names, ranges?: Sensitivity): string {
  return versionedJson({ ...result, ranges, names: { columns, rows } });
}

/** One line for each field. */
export function versionedJson(content: object): string {
  const lines = fieldsOf(content).map(([key, value]) => `  "${key}": ${value}`);
  return `{\n${lines.join(",\n")}\n}\n`;
}

export function versionedJsonLine(content: object): string {
  return `{${fieldsOf(content).map(([key, value]) => `"${key}":${value}`)}}\n`;
}

function fieldsOf(content: object): [key: string, json: string][] {
  const plain = (_: string, value: unknown): unknown =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  // JSON.stringify leaves these as they are, and a terminal would obey them.
  const harmless = (json: string): string =>
    json.replace(
      /[\x7f-\x9f\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
  return Object.entries({ formatVersion: FORMAT_VERSION, ...content })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [key, harmless(JSON.stringify(value, plain))]);
}

type Fields = Record<string, unknown>;

const isFields = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export async function readResultFile(path: string): Promise<SavedResult> {
  const text = await readText(path);
  try {
    return readResult(JSON.parse(text));
  } catch (error) {
    const { message } = error as Error;
    const cause =
      error instanceof SyntaxError ? `this is not a result in JSON (${message})` : message;
    throw new InputError(`${sourceName(path)}: ${cause}.`);
  }
}

function readResult(file: unknown): SavedResult {
  if (!isFields(file) || !Array.isArray(file.x)) {
    throw new Error('this is not a result of qp solve: it has no array "x"');
  }
  const { formatVersion = FORMAT_VERSION, status } = file;
  if (formatVersion !== FORMAT_VERSION) {
    const given = JSON.stringify(formatVersion).slice(0, 20);
    throw new Error(`its formatVersion is ${given}, and this qp reads only ${FORMAT_VERSION}`);
  }
  if (status !== undefined && !Object.hasOwn(STATUS_MESSAGES, String(status))) {
    throw new Error(`the status ${quote(String(status))} is unknown`);
  }
  const names = isFields(file.names) ? file.names : {};
  const isState = (value: unknown): boolean => Object.values<unknown>(State).includes(value);
  const isString = (value: unknown): boolean => typeof value === "string";
  const saved: SavedResult = {
    status: status as Claim["status"] | undefined,
    feasible: file.feasible === true,
    objective: typeof file.objective === "number" ? file.objective : undefined,
    bound: typeof file.bound === "number" ? file.bound : undefined,
    x: numbers(file, "x") ?? [],
    columnDual: numbers(file, "columnDual"),
    rowDual: numbers(file, "rowDual"),
    coneDual: vectors(file, "coneDual"),
    quadraticDual: vectors(file, "quadraticDual"),
    columnState: list(file, "columnState", "a state", isState),
    rowState: list(file, "rowState", "a state", isState),
    certificate: readCertificate(file.certificate),
    names: {
      columns: list(names, "columns", "a name", isString),
      rows: list(names, "rows", "a name", isString),
    },
  };
  requireOneLength({
    x: saved.x,
    columnDual: saved.columnDual,
    columnState: saved.columnState,
    "names.columns": saved.names.columns,
  });
  requireOneLength({
    rowDual: saved.rowDual,
    rowState: saved.rowState,
    "names.rows": saved.names.rows,
  });
  return saved;
}

function list<T>(
  fields: Fields,
  key: string,
  wanted: string,
  allows: (value: unknown) => boolean,
): T[] | undefined {
  const values = fields[key];
  if (values == null) return undefined;
  if (!Array.isArray(values)) throw new Error(`${key} must be an array`);
  const k = values.findIndex((value) => !allows(value));
  if (k >= 0) throw new Error(`${key}[${k}] must be ${wanted}`);
  return values;
}

function numbers(fields: Fields, key: string): number[] | undefined {
  const allows = (value: unknown): boolean => value === null || typeof value === "number";
  return list<number | null>(fields, key, "a number", allows)?.map((value) => value ?? NaN);
}

/** One vector for each cone, or for each quadratic row. `verify` checks their lengths. */
function vectors(fields: Fields, key: string): Float64Array[] | undefined {
  return list(fields, key, "an array", Array.isArray)?.map((vector, k) => {
    const place = `${key}[${k}]`;
    return new Float64Array(numbers({ [place]: vector }, place) ?? []);
  });
}

function readCertificate(given: unknown): Claim["certificate"] {
  if (given == null) return undefined;
  if (isFields(given)) {
    const vector = (key: string): Float64Array => new Float64Array(numbers(given, key) ?? []);
    if (given.type === "farkas") {
      return {
        type: "farkas",
        rowMultiplier: vector("rowMultiplier"),
        coneMultiplier: vectors(given, "coneMultiplier"),
        quadraticMultiplier: vectors(given, "quadraticMultiplier"),
      };
    }
    if (given.type === "ray") return { type: "ray", direction: vector("direction") };
  }
  throw new Error('certificate.type must be "farkas" or "ray"');
}

function requireOneLength(vectors: Record<string, ArrayLike<unknown> | undefined>): void {
  const [first, ...rest] = Object.entries(vectors).flatMap(([key, vector]) =>
    vector ? [{ key, length: vector.length }] : [],
  );
  const odd = rest.find(({ length }) => length !== first.length);
  if (odd)
    throw new Error(`${odd.key} has ${odd.length} entries, but ${first.key} has ${first.length}`);
}
