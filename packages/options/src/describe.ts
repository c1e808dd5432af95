// The table of options in words, for help texts and the reference page.
import { domainOf, type Domain, type OptionFamily } from "./option.js";
import { TABLE } from "./table/table.js";

/** One option, in words. */
export interface OptionDescription {
  keyword: string;
  synonyms: string[];
  family: OptionFamily;
  /** The typed setting that it sets; absent for `Defaults`, `List` and `Nolist`. */
  setting?: string;
  /** The values that it takes; "" if it takes none. */
  values: string;
  /** What applies when it is not given; "" if it takes no value. */
  default: string;
  /** The NAG routine's default, where ours differs. */
  was?: string;
  /** One sentence. */
  help: string;
}

/** Every option: our own, then those of h02cg, then those of e04nfc. */
export function describeOptions(): OptionDescription[] {
  return Object.entries(TABLE).flatMap(([family, options]) =>
    options.map((option) => ({
      keyword: option.keywords[0],
      synonyms: option.keywords.slice(1),
      family: family as OptionFamily,
      setting:
        "setting" in option ? option.setting : "report" in option ? option.report : undefined,
      values: inWords(domainOf(option)),
      default: option.default ?? "",
      was: option.was,
      help: option.help,
    })),
  );
}

function inWords(domain: Domain): string {
  switch (domain.kind) {
    case "none":
      return "";
    case "number":
      return domain.range;
    case "words":
      return Object.keys(domain.words).join(", ");
    case "path":
      return "a path";
    case "unit":
      return "a path or a unit number";
  }
}
