// The page's elements, and numbers as it shows them. Text always goes in as text, never as markup.

export function byId<Kind extends Element = HTMLElement>(id: string): Kind {
  return document.querySelector(`#${id}`) as Kind;
}

export function element(tag: string, ...children: (Node | string)[]): HTMLElement {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

const MOST_ROWS = 500;

/** A table of `count` rows, or of the first of them; or nothing if there are none. */
export function table(
  headings: string[],
  count: number,
  cells: (k: number) => string[],
): HTMLElement[] {
  if (count === 0) return [];
  const row = (tag: string, texts: string[]): HTMLElement =>
    element("tr", ...texts.map((text) => element(tag, text)));
  const rows = Array.from({ length: Math.min(count, MOST_ROWS) }, (_, k) => row("td", cells(k)));
  const caption =
    count > MOST_ROWS ? [element("caption", `The first ${MOST_ROWS} of ${count}.`)] : [];
  return [
    element("table", ...caption, element("thead", row("th", headings)), element("tbody", ...rows)),
  ];
}

export const figure = (value: number, digits = 7): string =>
  String(Number(value.toPrecision(digits)));

/** A page's clock ticks only every 0.1 ms or so. */
export function duration(seconds: number): string {
  if (seconds < 1e-4) return "under 0.1 ms";
  return seconds < 1 ? `${figure(1000 * seconds, 2)}\u00a0ms` : `${figure(seconds, 3)}\u00a0s`;
}
