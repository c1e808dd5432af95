// Draws the scene, and lets its points be moved by pointer or by keyboard.
import { State } from "@qp/core";
import { byId } from "../page.js";
import { handle, listed, shape, type Point } from "../svg.js";
import { ANGLE, solveScene, STRETCH, type Scene } from "./scene.js";

/** A wall through the origin would have no direction. */
const NEAREST_WALL = 0.3;
const FAR = 20;

export function startGeometry(): void {
  const scene: Scene = {
    centre: [3.7, 1.5],
    start: [-2.6, -0.9],
    walls: [
      [-0.5, 1.2],
      [1.9, 0.4],
      [0.6, -2.3],
      [-3.5, -0.6],
    ],
  };
  const svg = byId<SVGSVGElement>("geometry");
  const picture = shape("g", {});
  const redraw = (): void => draw(picture, scene);
  svg.append(
    picture,
    ...scene.walls.map((wall, i) => handle(svg, wall, `constraint ${i + 1}`, NEAREST_WALL, redraw)),
    handle(svg, scene.start, "start", 0, redraw),
    handle(svg, scene.centre, "centre", 0, redraw),
  );
  redraw();
}

function draw(picture: SVGElement, scene: Scene): void {
  const { result, path } = solveScene(scene);
  const transform = `translate(${listed([scene.centre])}) rotate(${(-ANGLE * 180) / Math.PI})`;
  const contour = (radius: number, kind = ""): SVGElement =>
    shape("ellipse", { class: `contour ${kind}`, rx: radius, ry: radius / STRETCH, transform });
  const isActive = (i: number): boolean => result.rowState[i] === State.AtUpper;
  picture.replaceChildren(
    ...Array.from({ length: 16 }, (_, k) => contour(k + 1)),
    ...scene.walls.flatMap((wall, i) => wallShapes(wall, isActive(i))),
    contour(Math.sqrt(2 * Math.max(0, result.objective)), "optimal"),
    shape("polyline", { class: "path", points: listed(path) }),
    ...path.map(([x, y], k) =>
      shape("circle", { class: "iterate", cx: x, cy: -y, r: k === path.length - 1 ? 0.15 : 0.07 }),
    ),
  );
  const duals = scene.walls.flatMap((_, i) =>
    isActive(i) ? `${i + 1} (dual ${result.rowDual[i].toFixed(2)})` : [],
  );
  const [x, y] = [...result.x].map((value) => value.toFixed(2));
  byId("vertex").textContent =
    `Optimum (${x}, ${y}) at step ${result.iterations}. Active: ${duals.join(", ") || "none"}.`;
}

function wallShapes([x, y]: Point, isActive: boolean): SVGElement[] {
  const scale = FAR / Math.hypot(x, y);
  const at = (along: number, out: number): Point => [
    x + scale * (out * x - along * y),
    y + scale * (out * y + along * x),
  ];
  return [
    shape("polygon", {
      class: "outside",
      points: listed([at(-1, 0), at(1, 0), at(1, 1), at(-1, 1)]),
    }),
    shape("polyline", {
      class: isActive ? "wall active" : "wall",
      points: listed([at(-1, 0), at(1, 0)]),
    }),
  ];
}
