// HTML that is safe by construction: whatever is put into a template is escaped, unless it is
// itself the product of a template.
import { printable } from "../text/printable.js";

export class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return "";
  if (typeof content === "object") return content.map(render).join("");
  return printable(String(content)).replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);
}

/** The tag of a template. The indentation of its source is dropped. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(
    parts.map((part, k) => part.replace(/\n +/g, "\n") + render(contents[k])).join(""),
  );
}
