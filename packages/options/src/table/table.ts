// The one table of options. The parser, the help and the reference page all read it.
import type { Option, OptionFamily } from "../option.js";
import { E04NFC_OPTIONS } from "./e04nfc.js";
import { H02CG_OPTIONS } from "./h02cg.js";
import { OWN_OPTIONS } from "./own.js";

export const TABLE: Readonly<Record<OptionFamily, readonly Option[]>> = {
  qp: OWN_OPTIONS,
  h02cg: H02CG_OPTIONS,
  e04nfc: E04NFC_OPTIONS,
};

export function allOptions(): Option[] {
  return Object.values(TABLE).flat();
}
