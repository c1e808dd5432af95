// Reads lp_solve's LP format: an objective, constraints and declarations, each ended by ";".
import { quote } from "@qp/core/internal";
import { countLp } from "../census.js";
import { faultAt, refusalAt } from "../diagnostics.js";
import type { Reading } from "../format.js";
import { Limit } from "../limits.js";
import { finishBounds } from "../lp/bounds.js";
import { Draft, NOT_GIVEN } from "../model/draft.js";
import { ABSENT } from "../model/name-table.js";
import { readConstraint } from "./constraints.js";
import { Scanner } from "./scanner.js";
import { readSum } from "./sum.js";

const SENSE = /^(?:min|max)(?:imi[sz]e|imum)?$/i;
const DECLARATION = /^(?:int|bin|binary|sec|sin|free|sos\d*)$/i;

/** Whether the text begins as this format does: with a comment, `max:`, or a sum and its ";". */
export function isLpSolve(text: string): boolean {
  const start = Math.max(0, text.search(/\S/));
  const head = text.slice(start, start + Limit.word);
  return /^(?:\/[*/]|(?:min|max)(?:imi[sz]e|imum)?\s*:|(?!min\w*\s|max\w*\s)[-+*\w.[\] \t]*;[^]*[<>=])/i.test(
    head,
  );
}

export function readLpSolve(text: string, infiniteBound: number): Reading {
  countLp(text);
  const draft = new Draft(text.length, infiniteBound);
  const scanner = new Scanner(text);
  readObjective(scanner, draft);
  let section = "";
  while (!scanner.is("eof")) {
    const isHeading = DECLARATION.test(scanner.word) && ["name", ";"].includes(scanner.peek());
    if (isHeading) section = scanner.take("name").toLowerCase();
    if (section.startsWith("sos")) readSet(section, scanner, draft);
    else if (isHeading) readDeclaration(section, scanner, draft);
    else readConstraint(scanner, draft);
  }
  finishBounds(draft, []);
  return { problem: draft.toProblem(undefined), warnings: draft.warnings.list(), format: "lp" };
}

function readObjective(scanner: Scanner, draft: Draft): void {
  const { line, word } = scanner;
  if (scanner.is("eof")) throw faultAt(line, "the file holds no model.");
  const hasSense = SENSE.test(word) && scanner.peek() === ":";
  if (hasSense) scanner.next();
  if (hasSense) scanner.next();
  const { constant, columns, coefficients } = readSum(scanner, draft);
  scanner.take(";", 'the ";" that ends the objective');
  draft.sense = hasSense && /^min/i.test(word) ? "minimize" : "maximize";
  draft.offset = draft.asCoefficient(constant, line);
  columns.forEach((j, k) => draft.addCost(j, coefficients[k], line));
  if (hasSense || columns.length === 0) return;
  draft.warnings.add(
    "missing senses",
    line,
    'the objective has neither "min:" nor "max:", and is maximized.',
  );
}

function readDeclaration(kind: string, scanner: Scanner, draft: Draft): void {
  while (!scanner.accept(";")) {
    const { line } = scanner;
    const j = takeDeclared(scanner, draft);
    scanner.accept(",");
    if (j === ABSENT) continue;
    if (kind === "sec" || kind === "sin") draft.semicontinuous.add(j);
    if (kind !== "sec" && kind !== "free") draft.integer.add(j);
    if (kind !== "free" && !kind.startsWith("bin")) continue;
    if (draft.lower.line[j] !== NOT_GIVEN || draft.upper.line[j] !== NOT_GIVEN) {
      draft.warnings.add(
        "replaced bounds",
        line,
        `${kind} replaces the bounds of ${quote(draft.columns.names[j])}.`,
      );
    }
    draft.setBound("lower", j, kind === "free" ? -Infinity : 0, line);
    draft.setBound("upper", j, kind === "free" ? Infinity : 1, line);
  }
}

/** `name: x:5, y:9 <= type:priority;`. Only the section `sos` gives the type so; a weight defaults to the position. */
function readSet(section: string, scanner: Scanner, draft: Draft): void {
  const { line } = scanner;
  if (scanner.peek() === ":" && scanner.peek(2) === "name") {
    scanner.take("name", "the name of a set");
    scanner.next();
  }
  const members = new Map<number, number>();
  for (let position = 1; position === 1 || scanner.is("name"); position++) {
    const j = takeDeclared(scanner, draft);
    if (members.has(j))
      throw faultAt(line, `a set has ${quote(draft.columns.names[j])} twice.`, "repeated-entry");
    const weight = scanner.accept(":")
      ? (scanner.accept("-") ? -1 : 1) * scanner.takeNumber()
      : position;
    if (j !== ABSENT) members.set(j, draft.asCoefficient(weight, line));
    scanner.accept(",");
  }
  let type = Number(section.slice("sos".length));
  if (section === "sos") {
    scanner.take("<=", '"<=" and the type of the set');
    type = scanner.takeNumber();
    if (scanner.accept(":")) scanner.takeNumber(); // a priority, which changes no answer
  }
  scanner.take(";");
  if (type !== 1 && type !== 2)
    throw refusalAt(line, "ordered sets of a type other than 1 and 2", `${type}`);
  const weights = [...members.values()];
  if (new Set(weights).size < weights.length)
    throw faultAt(line, "two variables of a set have the same weight.", "repeated-entry");
  if (members.size > 0) draft.addSet({ type, columns: [...members.keys()], weights }, line);
}

function takeDeclared(scanner: Scanner, draft: Draft): number {
  const { line } = scanner;
  const name = scanner.take("name", 'a variable or ";"');
  const j = draft.columns.find(name);
  if (j === ABSENT)
    draft.warnings.add(
      "unknown variables",
      line,
      `${quote(name)} is in no row or objective above, and was left out.`,
    );
  return j;
}
