// qp options: the table of options, for a terminal or as the reference page's Markdown.
import { describeOptions, type OptionDescription, type OptionFamily } from "@qp/options";
import { Exit } from "../exit-codes.js";
import { InputError } from "../input-error.js";
import { paletteOf, print } from "../terminal.js";

const TITLES: Record<OptionFamily, string> = {
  qp: "General and integer options",
  h02cg: "Options of e04nk and h02ce (may be abbreviated)",
  e04nfc: "Options of e04nfc",
};

export function optionsCommand(words: string[], flags: { markdown?: boolean }): number {
  const wanted = words.join(" ").toLowerCase();
  const options = describeOptions().filter(({ keyword, synonyms, setting, help }) =>
    [keyword, ...synonyms, setting, help].join("\n").toLowerCase().includes(wanted),
  );
  if (options.length === 0) throw new InputError(`no option mentions "${wanted}".`);
  const sections = Object.entries(TITLES).flatMap(([family, title]) => {
    const members = options.filter((option) => option.family === family);
    return members.length > 0 ? [(flags.markdown ? asMarkdown : asText)(title, members)] : [];
  });
  print(sections.join("\n"));
  return Exit.success;
}

function asText(title: string, options: OptionDescription[]): string {
  const { good, faint } = paletteOf(process.stdout);
  const entries = options.map(({ keyword, synonyms, values, default: preset, help }) => {
    const lines = [help, ...(values ? [`Takes ${values}. Default: ${preset}.`] : [])];
    const [meaning, range] = lines.map((line) => line.replace(/(.{1,74})(?: |$)/g, "      $1\n"));
    return `  ${good([keyword, ...synonyms].join(", "))}\n${meaning}${range ? faint(range) : ""}`;
  });
  return `${title}\n\n${entries.join("")}`;
}

function asMarkdown(title: string, options: OptionDescription[]): string {
  const code = (text = ""): string => text && `\`${text}\``;
  const rows = options.map((option) => [
    [option.keyword, ...option.synonyms].map((word) => code(word)).join(", "),
    option.values,
    option.default + (option.was ? ` (NAG: ${option.was})` : ""),
    code(option.setting),
    option.help,
  ]);
  const heading = ["Option", "Values", "Default", "Setting", "Meaning"];
  const lines = [heading, heading.map(() => "---"), ...rows].map(
    (cells) => `| ${cells.join(" | ")} |\n`,
  );
  return `## ${title}\n\n${lines.join("")}`;
}
