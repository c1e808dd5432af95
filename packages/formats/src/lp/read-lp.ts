// Reads the CPLEX LP format: an objective, then sections of rows, bounds and integers, then End.
import { quote } from "@qp/core/internal";
import { countLp } from "../census.js";
import { refusalAt } from "../diagnostics.js";
import type { Reading } from "../format.js";
import { Draft } from "../model/draft.js";
import { ABSENT } from "../model/name-table.js";
import { readAfterEnd } from "./after-end.js";
import { finishBounds, readBound } from "./bounds.js";
import { Expressions, OBJECTIVE } from "./expression.js";
import { headingAt, REFUSED_SECTIONS, type Heading, type Section } from "./keywords.js";
import { Logic } from "./logic.js";
import { Tokens } from "./tokens.js";

/** The comment in which CPLEX, GLPK or Gurobi gives the model's name. */
const NAME_COMMENT = /^\\\*? ?(?:Problem(?: name)?:|Model) +(\S.*?)(?: \*\\)? *$/m;

export function readLp(text: string, infiniteBound: number): Reading {
  countLp(text);
  const draft = new Draft(text.length, infiniteBound);
  const name = NAME_COMMENT.exec(text.slice(0, 1000))?.[1];
  if (name !== undefined) draft.names.problem = name;
  return new LpReader(new Tokens(text), draft).read();
}

class LpReader {
  private readonly expressions: Expressions;
  private readonly logic: Logic;
  private readonly binaries: number[] = [];
  private section: Section | undefined;

  constructor(
    private readonly tokens: Tokens,
    private readonly draft: Draft,
  ) {
    this.expressions = new Expressions(tokens, draft);
    this.logic = new Logic(tokens, this.expressions, draft);
  }

  read(): Reading {
    const { tokens, draft } = this;
    while (!tokens.is("eof")) {
      const heading = this.heading();
      if (heading?.section === "end") {
        tokens.skip(heading.length);
        return this.finish();
      }
      if (heading === undefined) this.readStatement();
      else this.open(heading);
    }
    if (this.section === undefined) throw tokens.expected("Minimize or Maximize");
    draft.warnings.add("missing ends", tokens.line, "there is no End; the file may be cut short.");
    return this.finish();
  }

  /** In a list of integers, a word that names a variable is that variable, but for the last End. */
  private heading(): Heading | undefined {
    const { tokens, draft, section } = this;
    const heading = headingAt(tokens);
    const isList = section === "integers" || section === "binaries";
    if (heading === undefined || !isList) return heading;
    const j = draft.columns.find(tokens.word);
    if (j === ABSENT || draft.integer.has(j) || tokens.isLast) return heading;
    const message = `${quote(tokens.word)} was read as the variable of that name, not as a heading.`;
    draft.warnings.add("variables named like headings", tokens.line, message);
    return undefined;
  }

  private open({ section, length }: Heading): void {
    const { tokens, draft } = this;
    const isObjective = section === "minimize" || section === "maximize";
    if (section === "multiple" || (isObjective && this.section !== undefined)) {
      throw refusalAt(tokens.line, "multiple objectives", tokens.context);
    }
    if (section === "cuts") {
      draft.warnings.add("sections of cuts", tokens.line, "User Cuts were read as ordinary rows.");
    }
    this.section = section;
    tokens.skip(length);
    if (!isObjective) return;
    draft.sense = section;
    const name = tokens.takeLabel();
    if (name !== undefined) draft.names.objective = name;
    const { line } = tokens;
    draft.offset = draft.asCoefficient(this.expressions.sum(OBJECTIVE).constant, line);
  }

  private readStatement(): void {
    const { tokens, expressions, draft, section } = this;
    switch (section) {
      case undefined:
        throw tokens.expected("Minimize or Maximize");
      case "minimize":
      case "maximize":
        throw tokens.expected('"+", "-" or Subject To');
      case "rows":
      case "cuts":
      case "constraints":
        return this.logic.readConstraint(section === "constraints");
      case "sos":
        return this.logic.readSetPart();
      case "semicontinuous":
      case "semiintegers":
        return this.logic.readSemicontinuous(section === "semiintegers");
      case "bounds":
        return readBound(tokens, expressions, draft);
      case "integers":
      case "binaries": {
        const j = expressions.variable("a list of integers");
        draft.integer.add(j);
        if (section === "binaries") this.binaries.push(j);
        return;
      }
      default:
        throw refusalAt(tokens.line, REFUSED_SECTIONS[section] ?? section, tokens.context);
    }
  }

  private finish(): Reading {
    const { tokens, expressions, draft } = this;
    finishBounds(draft, this.binaries.concat(readAfterEnd(tokens, expressions, draft)));
    this.logic.finish();
    const n = draft.c.length;
    const problem = draft.toProblem(this.expressions.H.toMatrix(n, n));
    return { problem, warnings: draft.warnings.list(), format: "lp" };
  }
}
