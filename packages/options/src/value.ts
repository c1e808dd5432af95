// Reads the value of an option, and holds it against the option's range.
import { quote } from "@qp/core/internal";
import { domainOf, type NumberRule, type Value, type Words } from "./option.js";
import { fault, placed, unquoted, type Statement } from "./statement.js";

/** What a statement sets. No value selects the default. */
export interface Outcome {
  value?: Value;
  warning?: string;
}

const TRUTHS = ["yes", "on", "true", "1"];
const FALSEHOODS = ["no", "off", "false", "0"];

/** The value of `1.0D-5`, `1.E+3`, `.5`, `+7` or `Inf`; NaN if the text is no number. */
export function parseFortranNumber(text: string): number {
  if (/^[+-]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  const isNumber = /^[+-]?(\d+(\.\d*)?|\.\d+)([de][+-]?\d+)?$/i.test(text);
  return isNumber ? Number(text.replace(/d/i, "e")) : NaN;
}

export function readValue(statement: Statement): Outcome {
  const { option, value, line } = statement;
  const domain = domainOf(option);
  if (domain.kind === "none") {
    if (value === "") return { value: "means" in option ? option.means : undefined };
    throw fault(line, `${option.keywords[0]} takes no value, but has ${quote(value)}.`);
  }
  if (unquoted(value) === "") throw fault(line, `${option.keywords[0]} needs a value.`);
  switch (domain.kind) {
    case "number":
      return readNumber(statement, domain);
    case "words":
      return { value: readWord(statement, domain.words) };
    case "path":
      return { value: value === "stdout" || value === "-" ? undefined : unquoted(value) };
    case "unit":
      return readUnit(statement);
  }
}

function readNumber(statement: Statement, { range, allows }: NumberRule): Outcome {
  const { option, line } = statement;
  const value = parseFortranNumber(statement.value);
  if (Number.isNaN(value)) {
    throw fault(line, `${option.keywords[0]} needs a number, but has ${quote(statement.value)}.`);
  }
  if (!allows(value)) return outOfRange(statement, range);
  const floor = "floor" in option ? option.floor : undefined;
  if (floor === undefined || value >= floor) return { value };
  const warning = `${option.keywords[0]} is ${value}, below the unit roundoff; it was raised to that.`;
  return { value: floor, warning: placed(line, warning) };
}

function outOfRange({ option, value, line, strict }: Statement, range: string): Outcome {
  const breach = `${option.keywords[0]} must be ${range}, but is ${value}`;
  if (strict) throw fault(line, `${breach}.`, "bad-setting");
  return { warning: placed(line, `${breach}; the default applies.`) };
}

function readWord({ option, value, line }: Statement, words: Words): Value {
  const given = essence(unquoted(value));
  for (const [word, meaning] of Object.entries(words)) {
    const synonyms = meaning === true ? TRUTHS : meaning === false ? FALSEHOODS : [essence(word)];
    if (synonyms.includes(given)) return meaning;
  }
  const wanted = Object.keys(words).join(", ");
  const cause = `${option.keywords[0]} must be one of ${wanted}, but is ${quote(value)}.`;
  throw fault(line, cause, "bad-setting");
}

/** A word without its case, its `Nag_` and its separators: "Best Bound" is "best-bound". */
function essence(word: string): string {
  return word.toLowerCase().replace(/^nag_|(?<=[a-z])[\s_-]+/g, "");
}

function readUnit(statement: Statement): Outcome {
  const unit = parseFortranNumber(statement.value);
  if (Number.isNaN(unit)) return { value: unquoted(statement.value) };
  if (unit < 0) return {};
  if (Number.isSafeInteger(unit)) return { value: `fort.${unit}` };
  return outOfRange(statement, "a path or a whole number");
}
