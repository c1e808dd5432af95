// Expressions and constraints as text, such as `3 doors + 2 windows <= 18`.
import type { Call, LinearForm } from "./linear-form.js";
import type { Expansion } from "./node.js";

type Names = readonly string[] | undefined;

/** Calls may share their operands, so the full text could grow exponentially with their depth. */
const DEEPEST_CALL = 6;

/** The key of the method by which Node's `console.log` shows an object. */
export const INSPECT = /* @__PURE__ */ Symbol.for("nodejs.util.inspect.custom");

// Bundlers keep any class with a computed key, and so its subclasses, unless it is marked as pure.
/** Shows as its `toString` in Node's `console.log`. */
export const Printable: new () => object = /* @__PURE__ */ (() =>
  class {
    [INSPECT](): string {
      return this.toString();
    }
  })();

/** Products come first, then the variables in the model's order, the calls and the constant. */
export function printExpansion(form: LinearForm | Expansion, names: Names, depth = 0): string {
  const factor = (text: string): string => (/[ -]/.test(text) ? `(${text})` : text);
  const terms: [weight: number, text: string][] = [];
  for (const { weight, left, right } of "products" in form ? form.products : []) {
    const [u, v] = [left, right].map((node) => factor(printExpansion(node.expand(), names)));
    terms.unshift([weight, u === v ? `${u}^2` : `${u} * ${v}`]);
  }
  const order = [...form.indices.keys()].sort((a, b) => form.indices[a] - form.indices[b]);
  for (const k of order) terms.push([form.coefficients[k], `${names?.[form.indices[k]]}`]);
  for (const { weight, call } of [...form.calls].reverse())
    terms.push([weight, printCall(call, names, depth)]);
  terms.push([form.constant, ""]);
  const texts = terms
    .filter(([weight]) => weight !== 0)
    .map(([weight, text], k) => {
      const sign = k === 0 ? (weight < 0 ? "-" : "") : weight < 0 ? " - " : " + ";
      const size = Math.abs(weight);
      return sign + (text === "" ? size : size === 1 ? text : `${size} ${text}`);
    });
  return texts.join("") || "0";
}

function printCall({ kind, operands, points }: Call, names: Names, depth: number): string {
  if (depth === DEEPEST_CALL) return `${kind}(…)`;
  const texts = operands.map((form) => printExpansion(form, names, depth + 1));
  return `${kind}(${texts.concat(points.map(([x, y]) => `[${x}, ${y}]`)).join(", ")})`;
}

/** The form's constant is moved to the sides. */
export function printInequality(
  form: LinearForm,
  sides: { lower: number; upper: number },
  names: Names,
): string {
  const text = printExpansion({ ...form, constant: 0 }, names);
  return printBounded(text, sides.lower - form.constant, sides.upper - form.constant);
}

export function printBounded(text: string, lower: number, upper: number): string {
  if (lower === upper) return `${text} = ${lower}`;
  if (lower === -Infinity) return upper === Infinity ? `${text} free` : `${text} <= ${upper}`;
  return upper === Infinity ? `${text} >= ${lower}` : `${lower} <= ${text} <= ${upper}`;
}
