// Draws the terrain as bands of height, with its local optima, its global one, and one descent.
import { byId, duration, table } from "../page.js";
import { handle, listed, shape, VIEW } from "../svg.js";
import { CORNERS, heightOf, isSamePoint, survey, type Survey, type Terrain } from "./terrain.js";

/** The heights within the polygon span this many bands, each deeper in colour than the one above. */
const BANDS = 12;
const DEEPEST = 0.6;

export function startLandscape(): void {
  const slider = byId<HTMLInputElement>("curvature");
  const terrain: Terrain = { centre: [0.5, 0.3], start: [1.2, 1.4], curvature: 0 };
  const svg = byId<SVGSVGElement>("landscape");
  const picture = shape("g", {});
  const redraw = (): void => {
    terrain.curvature = slider.valueAsNumber;
    const found = survey(terrain);
    paint(byId<HTMLCanvasElement>("heights"), terrain, found.global.objective);
    draw(picture, found);
    describe(found);
  };
  slider.oninput = redraw;
  svg.append(
    picture,
    handle(svg, terrain.centre, "middle", 0, redraw),
    handle(svg, terrain.start, "descent", 0, redraw),
  );
  // The first search must compile much code, and the rest of the page need not wait for that.
  requestAnimationFrame(() => setTimeout(redraw));
}

function paint(canvas: HTMLCanvasElement, terrain: Terrain, lowest: number): void {
  const { width, height } = canvas;
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  const heightAt = heightOf(terrain);
  const highest = Math.max(0, ...CORNERS.map(([x, y]) => heightAt(x, y)));
  const image = context.createImageData(width, height);
  for (let row = 0, p = 3; row < height; row++) {
    const y = VIEW[1] * (0.5 - (row + 0.5) / height);
    for (let column = 0; column < width; column++, p += 4) {
      const x = VIEW[0] * ((column + 0.5) / width - 0.5);
      const band = Math.floor((BANDS * (highest - heightAt(x, y))) / (highest - lowest));
      image.data[p] = (255 * DEEPEST * Math.min(band, BANDS)) / BANDS;
    }
  }
  // The image gives only the depth of each pixel, and the style sheet the colour.
  context.putImageData(image, 0, 0);
  context.globalCompositeOperation = "source-in";
  context.fillStyle = getComputedStyle(canvas).color;
  context.fillRect(0, 0, width, height);
}

function draw(picture: SVGElement, { path, localOptima, global }: Survey): void {
  const mark = ([x, y]: Float64Array, kind: string, r: number): SVGElement =>
    shape("circle", { class: kind, cx: x, cy: -y, r });
  const label = ([x, y]: Float64Array, text: string): SVGElement => {
    const outward = 1 + 0.5 / Math.hypot(x, y);
    return shape("text", { class: "label", x: outward * x, y: -outward * y }, text);
  };
  const [right, top] = VIEW;
  const frame = `${-right},${-top} ${right},${-top} ${right},${top} ${-right},${top}`;
  picture.replaceChildren(
    shape("path", { class: "beyond", d: `M ${frame} Z M ${listed(CORNERS)} Z` }),
    shape("polygon", { class: "wall", points: listed(CORNERS) }),
    shape("polyline", { class: "path", points: listed(path) }),
    mark(global.x, "global", 0.25),
    ...localOptima.flatMap(({ x }, k) => [mark(x, "local", 0.11), label(x, letter(k))]),
  );
}

const letter = (k: number): string => String.fromCharCode("A".charCodeAt(0) + k);

function describe({ descent, localOptima, global }: Survey): void {
  const rows = localOptima.map((one, k) => {
    const roles = [
      ...(isSamePoint(one, global) ? ["global"] : []),
      ...(isSamePoint(one, descent) ? ["reached"] : []),
    ];
    const name = roles.length > 0 ? `${letter(k)} (${roles.join(", ")})` : letter(k);
    return [name, `(${one.x[0].toFixed(2)}, ${one.x[1].toFixed(2)})`, one.objective.toFixed(3)];
  });
  byId("optima").replaceChildren(
    ...table(["Optimum", "Point", "Value"], rows.length, (k) => rows[k]),
  );
  const proof =
    global.status === "optimal"
      ? `The global search proves that nothing is below ${global.objective.toFixed(3)}, in ${duration(global.seconds)}.`
      : global.message;
  byId("proof").textContent = `The descent ends at ${descent.objective.toFixed(3)}. ${proof}`;
}
