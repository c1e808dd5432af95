// Pictures of the plane, whose points can be moved by pointer or by keyboard. SVG's y runs downward.

export type Point = [x: number, y: number];

/** The width and the height of a picture, which is centred on the origin. */
export const VIEW: Point = [10, 8];
const REACH: Point = [4.6, 3.6];
const STEPS: Record<string, Point | undefined> = {
  ArrowLeft: [-0.1, 0],
  ArrowRight: [0.1, 0],
  ArrowUp: [0, 0.1],
  ArrowDown: [0, -0.1],
};

export function shape(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

export const listed = (points: Point[]): string => points.map(([x, y]) => `${x},${-y}`).join(" ");

/** A knob that moves `point`, never nearer to the origin than `nearest`. */
export function handle(
  svg: SVGSVGElement,
  point: Point,
  name: string,
  nearest: number,
  onMove: () => void,
): SVGElement {
  const knob = shape(
    "g",
    {
      class: "handle",
      tabindex: 0,
      role: "application",
      "aria-label": `${name}: move with the arrow keys`,
    },
    shape("circle", { class: "grip", r: 0.55 }),
    shape("circle", { class: "knob", r: 0.13 }),
    shape("text", { x: 0.2, y: 0.42 }, name.replace("constraint ", "")),
  );
  const place = (): void => knob.setAttribute("transform", `translate(${listed([point])})`);
  const moveTo = (wanted: Point): void => {
    const [x, y] = wanted.map((value, k) => Math.min(Math.max(value, -REACH[k]), REACH[k]));
    if (Math.hypot(x, y) < nearest) return;
    [point[0], point[1]] = [x, y];
    place();
    onMove();
  };
  knob.onpointerdown = (event) => knob.setPointerCapture(event.pointerId);
  // Some browsers ignore touch-action within an SVG, and would scroll the page instead.
  knob.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
  knob.onpointermove = (event) => {
    if (!knob.hasPointerCapture(event.pointerId)) return;
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(
      svg.getScreenCTM()?.inverse(),
    );
    moveTo([x, -y]);
  };
  knob.onkeydown = (event) => {
    const step = STEPS[event.key];
    if (step === undefined) return;
    event.preventDefault();
    moveTo([point[0] + step[0], point[1] + step[1]]);
  };
  place();
  return knob;
}
