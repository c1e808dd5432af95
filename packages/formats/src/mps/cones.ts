// MOSEK's CSECTION: a heading `CSECTION name [parameter] type`, then one member to a line.
import { quote } from "@qp/core/internal";
import { refusalAt } from "../diagnostics.js";
import type { Draft } from "../model/draft.js";
import type { Columns } from "./columns.js";
import type { Records } from "./records.js";

export const CONE_WORDS = { quadratic: "QUAD", rotated: "RQUAD" } as const;

const REFUSED_CONES = new Map([
  ["ZERO", "zero cones"],
  ["PEXP", "exponential cones"],
  ["DEXP", "exponential cones"],
  ["PPOW", "power cones"],
  ["DPOW", "power cones"],
]);

export function openCone(record: Records, draft: Draft): void {
  for (const k of [3, 4]) record.dropCommentAt(k);
  if (record.count < 3) throw record.fault("a cone needs a name, and the type QUAD or RQUAD");
  const word = record.field(record.count - 1).toUpperCase();
  const refused = REFUSED_CONES.get(word);
  if (refused) throw refusalAt(record.line, refused, record.from(0));
  if (word !== CONE_WORDS.quadratic && word !== CONE_WORDS.rotated) {
    throw record.fault(`the type ${quote(word)} is neither QUAD nor RQUAD`);
  }
  const type = word === CONE_WORDS.rotated ? "rotated" : "quadratic";
  draft.addCone({ type, columns: [] }, record.line);
}

export function readConeMember(record: Records, draft: Draft, columns: Columns): void {
  record.dropCommentAt(1);
  if (record.count !== 1) throw record.fault("expected one column");
  draft.cones[draft.cones.length - 1].columns.push(columns.require(0, "CSECTION"));
}
