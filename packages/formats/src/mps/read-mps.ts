// Reads MPS and QPS. A file is first read as free, with its fields split at blanks. A name with a
// space in it, or a blank field, upsets the count of fields; the file is then read again as fixed.
import { QpError } from "@qp/core";
import { nearestName, quote } from "@qp/core/internal";
import { countMps } from "../census.js";
import { faultAt, refusalAt } from "../diagnostics.js";
import type { Reading } from "../format.js";
import { Draft } from "../model/draft.js";
import { ABSENT } from "../model/name-table.js";
import { Columns, warnOfRepeatedEntry } from "./columns.js";
import { openCone, readConeMember } from "./cones.js";
import { Logic } from "./logic.js";
import { Quadratic } from "./quadratic.js";
import { Records, type Layout } from "./records.js";
import { OBJECTIVE, Rows } from "./rows.js";

/** The sections that we cannot solve, and what they hold. */
const REFUSED_SECTIONS: Readonly<Record<string, string>> = {
  PWLOBJ: "piecewise-linear objectives",
  PWLNAM: "piecewise-linear constraints",
  PWLCON: "piecewise-linear constraints",
  SCENARIOS: "multiple scenarios",
};

/** So many characters are searched for a sense in the opening comments. */
const LONGEST_HEAD = 2 ** 16;

/** Headings that may have more on their line. */
export const WITH_ARGUMENT = [
  "NAME",
  "OBJSENSE",
  "OBJSENS",
  "OBJNAME",
  "QSECTION",
  "QCMATRIX",
  "CSECTION",
];

/** What comes before the rows, beginning with no section at all. */
const PREAMBLE = ["", "NAME", "OBJSENSE", "OBJSENS", "OBJNAME"];

export const SECTIONS = [
  ...["ROWS", "LAZYCONS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS"],
  ...["SOS", "SETS", "INDICATORS", "GENCONS"],
  ...["QUADOBJ", "QMATRIX", "ENDATA", ...WITH_ARGUMENT, ...Object.keys(REFUSED_SECTIONS)],
];

/** Reads in the given layout, or else in whichever works. */
export function readMps(text: string, infiniteBound: number, layout?: Layout): Reading {
  countMps(text);
  const attempt = (layout: Layout): Reading | QpError => {
    try {
      return new MpsReader(text, layout, infiniteBound).read();
    } catch (error) {
      if (error instanceof QpError) return error;
      throw error;
    }
  };
  const first = attempt(layout ?? "free");
  if (!(first instanceof QpError)) return first;
  if (layout !== undefined || first.code === "too-large") throw first;
  const second = attempt("fixed");
  if (!(second instanceof QpError)) return second;
  // The layout that got further is the one that the file was written in.
  throw (second.line ?? 0) > (first.line ?? 0) ? second : first;
}

class MpsReader {
  private readonly record: Records;
  private readonly draft: Draft;
  private readonly rows: Rows;
  private readonly columns: Columns;
  private readonly quadratic: Quadratic;
  private readonly logic: Logic;
  private section = "";
  private hasSense = false;

  constructor(
    private readonly text: string,
    layout: Layout,
    infiniteBound: number,
  ) {
    this.record = new Records(text, layout);
    this.draft = new Draft(text.length, infiniteBound);
    this.rows = new Rows(this.record, this.draft);
    this.columns = new Columns(this.record, this.draft, this.rows);
    this.quadratic = new Quadratic(this.record, this.draft, this.columns);
    this.logic = new Logic(this.record, this.draft, this.rows);
  }

  read(): Reading {
    const { record } = this;
    while (record.next()) {
      const heading = this.heading();
      if (heading === "ENDATA") return this.finish();
      if (heading === undefined) this.readData();
      else this.open(heading);
    }
    throw faultAt(Math.max(record.line, 1), "there is no ENDATA; the file may be cut short.");
  }

  /**
   * The section that the record opens, if any. Free files may indent a heading, leave data
   * unindented, and name things RHS or BOUNDS, so the count of fields has a say as well.
   */
  private heading(): string | undefined {
    const { record, section } = this;
    const alone = record.count === 1 || (record.count > 2 && record.fieldIs(1, "$"));
    const inPreamble = PREAMBLE.includes(section);
    if (record.indented && !alone && !inPreamble) return undefined;
    // A member of a cone is alone on its line, whatever its name.
    if (section === "CSECTION" && record.indented && this.namesColumn()) return undefined;
    const word = record.field(0).toUpperCase();
    const heading = SECTIONS.find((known) => known === word);
    if (heading === undefined || alone || inPreamble) return heading;
    if (record.count === 2 && !record.isNumber(1)) return heading;
    return record.layout === "fixed" || heading === "CSECTION" ? heading : undefined;
  }

  private namesColumn(): boolean {
    return this.record.lookUp(0, this.draft.columns) !== ABSENT;
  }

  private open(heading: string): void {
    const { record, draft } = this;
    this.section = heading;
    if (heading === "USERCUTS") {
      draft.warnings.add("sections of cuts", record.line, "USERCUTS were read as ordinary rows.");
    }
    if (heading === "CSECTION") return openCone(record, draft);
    if (heading[0] === "Q") return this.quadratic.open(this.ownerOf(heading));
    if (record.count === 1) return;
    if (heading === "NAME") draft.names.problem = record.from(1).replace(/\s+FREE$/, "");
    else if (heading.startsWith("OBJSENS")) this.readSense(1);
    else if (heading === "OBJNAME") this.rows.chooseObjective(record.from(1));
  }

  /** The row that a quadratic section is for, or OBJECTIVE. */
  private ownerOf(heading: string): number {
    const { record, draft } = this;
    record.dropCommentAt(record.count > 2 ? 1 : 2);
    if (heading === "QCMATRIX" && record.count === 1) throw record.fault("expected a row's name");
    if (record.count === 1 || !WITH_ARGUMENT.includes(heading)) return OBJECTIVE;
    // In the fixed layout, the name may hold spaces.
    if (record.from(1) === draft.names.objective) return OBJECTIVE;
    const i = draft.rows.find(record.from(1));
    return i === ABSENT ? this.rows.require(1) : i;
  }

  private readData(): void {
    const { record, section } = this;
    if (section === "OBJSENSE" || section === "OBJSENS") return this.readSense(0);
    if (section === "OBJNAME") return this.rows.chooseObjective(record.from(0));
    const isStray =
      record.count === 1 && !record.indented && !(section === "CSECTION" && this.namesColumn());
    if (section === "" || section === "NAME" || isStray) {
      const nearest = nearestName(record.field(0), SECTIONS);
      throw record.fault(`expected the name of a section, such as ${nearest}`);
    }
    if (section in REFUSED_SECTIONS) {
      throw refusalAt(record.line, REFUSED_SECTIONS[section], `${section} ${record.from(0)}`);
    }
    record.takeAsData();
    switch (section) {
      case "COLUMNS":
        return this.columns.readEntries();
      case "BOUNDS":
        return this.columns.readBound();
      case "RHS":
        return this.rows.readRightSides();
      case "RANGES":
        return this.rows.readRanges();
      case "QUADOBJ":
      case "QSECTION":
      case "QMATRIX":
      case "QCMATRIX":
        return this.quadratic.readEntries(section);
      case "CSECTION":
        return readConeMember(record, this.draft, this.columns);
      case "SOS":
      case "SETS":
        return this.logic.readSet();
      case "INDICATORS":
        return this.logic.readIndicator();
      case "GENCONS":
        return this.logic.readGeneral();
      default:
        return this.rows.declare();
    }
  }

  private readSense(k: number): void {
    const { record } = this;
    record.dropCommentAt(k + 1);
    const word = record.field(k);
    if (record.count > k + 1 || !/^(max|min)(imi[sz]e)?$/i.test(word)) {
      throw record.fault(`the sense ${quote(record.from(k))} is neither MAX nor MIN`);
    }
    this.draft.sense = /^max/i.test(word) ? "maximize" : "minimize";
    this.hasSense = true;
  }

  /** PuLP gives the sense only in a comment at the head of the file. */
  private readSenseComment(): void {
    const lines = this.text.slice(0, LONGEST_HEAD).split("\n");
    for (let k = 0; k < lines.length && /^(\*|\s*$)/.test(lines[k]); k++) {
      if (!/^\*\s*SENSE\s*:\s*MAX(IMI[SZ]E)?\s*$/i.test(lines[k])) continue;
      this.draft.sense = "maximize";
      const message = `the objective is maximized, as the comment ${quote(lines[k].trim())} says; many other readers would minimize it.`;
      return this.draft.warnings.add("senses in comments", k + 1, message);
    }
  }

  private finish(): Reading {
    const { record, draft } = this;
    if (!this.hasSense) this.readSenseComment();
    this.rows.finish();
    this.columns.finish();
    this.logic.finish();
    const problem = draft.toProblem(
      this.quadratic.hessian(),
      (i, j, line) => warnOfRepeatedEntry(draft, draft.rows.names[i], draft.columns.names[j], line),
      this.quadratic.rows(),
    );
    if (/^(QUADOBJ|QC?MATRIX|[QC]SECTION)\b/im.test(record.remainder())) {
      const message = "a quadratic section follows ENDATA, and was not read.";
      draft.warnings.add("sections after ENDATA", record.line, message);
    }
    const format = record.aligned ? "fixed-mps" : "free-mps";
    return { problem, warnings: draft.warnings.list(), format };
  }
}
