// Draws problems solved against time, with a panel for each set. The background is transparent, and
// every colour is a middle tone, so that one picture serves light and dark pages.
import type { Curve, Profile } from "./profile.js";

const PANEL = { width: 290, height: 230 };
/** The edges of the axes within a panel. */
const AXES = { left: 36, right: 270, top: 48, bottom: 194 };
const CAPTION_HEIGHT = 20;
const INK = "#747e89";
/** The dashes tell the lines apart where the colours cannot. */
const PENS = [
  'stroke="#2f81f7" stroke-width="2.2"',
  'stroke="#db6d28" stroke-width="1.6"',
  'stroke="#2da44e" stroke-width="1.6" stroke-dasharray="5 2"',
  'stroke="#a371f7" stroke-width="1.6" stroke-dasharray="2 2"',
  'stroke="#db61a2" stroke-width="1.6" stroke-dasharray="7 2 2 2"',
  'stroke="#1b9aaa" stroke-width="1.6" stroke-dasharray="9 3"',
];
const CHARACTER_WIDTH = 6;
const MOST_TIME_LABELS = 5;
/** A clock may report a quick solve as 0, which a logarithmic axis cannot show. */
const SHORTEST_SECONDS = 1e-6;

type Scale = (value: number) => number;

const tenths = (value: number): number => Math.round(10 * value) / 10;

function text(x: number, y: number, content: string, attributes = ""): string {
  const escaped = content.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<text x="${x}" y="${y}"${attributes && ` ${attributes}`}>${escaped}</text>`;
}

const line = (path: string, pen: string): string => `<path d="${path}" fill="none" ${pen}/>`;
const gridLine = (path: string): string => line(path, `stroke="${INK}" stroke-opacity="0.25"`);

/** The time of 10^power seconds. */
function timeLabel(power: number): string {
  if (power >= 0) return `${10 ** power} s`;
  return power >= -3 ? `${10 ** (power + 3)} ms` : `${10 ** (power + 6)} µs`;
}

function timeAxis(curves: readonly Curve[]): { x: Scale; marks: string[] } {
  const log = (seconds: number): number => Math.log10(Math.max(seconds, SHORTEST_SECONDS));
  const logs = curves.flatMap(({ seconds, timeLimit }) => [...seconds, timeLimit].map(log));
  const last = Math.max(...logs);
  const first = Math.floor(Math.min(...logs, last - 1));
  const place: Scale = (power) =>
    tenths(AXES.left + ((AXES.right - AXES.left) * (power - first)) / (last - first));
  const stride = Math.ceil((Math.floor(last) - first + 1) / MOST_TIME_LABELS);
  const marks: string[] = [];
  for (let power = first; power <= last; power++) {
    marks.push(gridLine(`M${place(power)} ${AXES.top}V${AXES.bottom}`));
    if (power % stride === 0)
      marks.push(text(place(power), AXES.bottom + 15, timeLabel(power), 'text-anchor="middle"'));
  }
  return { x: (seconds) => place(log(seconds)), marks };
}

function countAxis(problems: number): { y: Scale; marks: string[] } {
  const y: Scale = (count) => tenths(AXES.bottom - ((AXES.bottom - AXES.top) * count) / problems);
  const marks = [...new Set([0, Math.round(problems / 2), problems])].flatMap((count) => [
    gridLine(`M${AXES.left} ${y(count)}H${AXES.right}`),
    text(AXES.left - 6, y(count) + 4, String(count), 'text-anchor="end"'),
  ]);
  return { y, marks };
}

/** Rises by one at the time of each right answer, and runs on to the time limit. */
function staircase({ seconds, timeLimit }: Curve, x: Scale, y: Scale): string {
  const steps = seconds.map((time, k) => `H${x(time)}V${y(k + 1)}`);
  return `M${AXES.left} ${y(0)}${steps.join("")}H${x(Math.max(timeLimit, ...seconds))}`;
}

/** Names each solver, with the number of problems that it solved. */
function legend(curves: readonly Curve[], penOf: (curve: Curve) => string): string[] {
  let left = AXES.left;
  return curves.flatMap((curve) => {
    const label = `${curve.solver} ${curve.seconds.length}`;
    const entry = [line(`M${left} 32h14`, penOf(curve)), text(left + 18, 36, label)];
    left += 28 + CHARACTER_WIDTH * label.length;
    return entry;
  });
}

function panel({ title, problems, curves }: Profile, solvers: readonly string[]): string[] {
  const penOf = ({ solver }: Curve): string => PENS[solvers.indexOf(solver) % PENS.length];
  const [time, count] = [timeAxis(curves), countAxis(problems)];
  const lines = curves.map((curve) => line(staircase(curve, time.x, count.y), penOf(curve)));
  return [
    text(AXES.left, 18, title, 'font-size="13" font-weight="bold"'),
    ...legend(curves, penOf),
    ...time.marks,
    ...count.marks,
    ...lines.reverse(), // The first solver is drawn on top.
  ];
}

/** A solver has the same pen in every panel. Each profile needs at least one curve. */
export function drawProfiles(profiles: readonly Profile[], columns: number): string {
  const solvers = [...new Set(profiles.flatMap(({ curves }) => curves.map((one) => one.solver)))];
  const width = PANEL.width * Math.min(columns, profiles.length);
  const height = PANEL.height * Math.ceil(profiles.length / columns) + CAPTION_HEIGHT;
  const panels = profiles.flatMap((profile, k) => [
    `<g transform="translate(${PANEL.width * (k % columns)} ${PANEL.height * Math.floor(k / columns)})">`,
    ...panel(profile, solvers),
    "</g>",
  ]);
  const caption = "Problems solved within each time (log scale)";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="11" fill="${INK}">`,
    `<title>${caption}</title>`,
    ...panels,
    text(width / 2, height - 10, caption, 'text-anchor="middle" font-size="12"'),
    "</svg>\n",
  ].join("\n");
}
