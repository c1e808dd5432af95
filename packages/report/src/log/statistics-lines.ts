// The statistics of a log: of the problem, its scaling, the crash, each factorization,
// and the parts of a search. A figure that a custom factorization does not keep is left out.
import type { CrashEvent, FactorizationEvent, Names, ScalingEvent } from "@qp/core";
import type { SearchPart, SearchStatisticsEvent } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { boundKindLines, problemStatistics } from "../problem-statistics.js";
import { general, percent, scientific, whole } from "../text/numbers.js";
import { shownName } from "../text/printable.js";
import { factLines, tableLines, type Column } from "../text/table.js";

export function problemLines(problem: ValidProblem): string[] {
  const { names } = problem;
  const statistics = problemStatistics(problem);
  const { rows, columns, A } = statistics;
  const name = (key: Exclude<keyof Names, "rows" | "columns">): string =>
    shownName(names[key] ?? "");
  return [
    ...factLines(
      [
        ["Problem", name("problem")],
        ["Objective", name("objective")],
        ["RHS", name("rhs")],
        ["Ranges", name("ranges")],
        ["Bounds", name("bounds")],
      ],
      1,
    ),
    "",
    ...boundKindLines("Matrix statistics", statistics),
    "",
    ...factLines(
      [
        ["Nonzeros", whole(A.count)],
        ["Density", percent(A.count / (rows.total * columns.total))],
        ["Largest", scientific(A.largest, 4)],
        ["Smallest", scientific(A.smallest, 4)],
      ],
      4,
    ),
  ];
}

/** `names` are those of the problem that was scaled, where they are known. */
export function scalingLines(event: ScalingEvent, names: Names): string[] {
  const { columnRatios, columnScale, rowScale } = event;
  const scales = (title: string, scale: Float64Array, first: number, list?: string[]): string[] =>
    tableLines<number>(
      [
        { title: "Number", cell: (k) => whole(first + k + 1) },
        { title, words: true, cell: (k) => shownName(list?.[k] ?? "") },
        { title: "Scale factor", cell: (k) => general(scale[k], 6) },
      ],
      [...scale.keys()],
    );
  return [
    ...tableLines<number>(
      [
        { title: "Scaling pass", cell: (pass) => whole(pass) },
        { title: "Worst column ratio", cell: (pass) => scientific(columnRatios[pass], 2) },
      ],
      [...columnRatios.keys()],
    ),
    "",
    ...scales("Column", columnScale, 0, names.columns),
    "",
    ...scales("Row", rowScale, columnScale.length, names.rows),
  ];
}

export function crashLines(event: CrashEvent): string[] {
  const [counts] = factLines(
    [
      ["Slacks", whole(event.slacks)],
      ["Free cols", whole(event.free)],
      ["Preferred", whole(event.preferred)],
      ["Unit", whole(event.unit)],
      ["Double", whole(event.double)],
      ["Triangle", whole(event.triangle)],
      ["Pad", whole(event.pad)],
    ],
    7,
  );
  return [`Crash    ${counts}`];
}

export function factorizationLines(event: FactorizationEvent, m: number): string[] {
  const { factor, nonzeros, largestEntry } = event;
  const columns = event.nonlinear + event.linear + event.slacks;
  const increase = factor && (factor.nonzerosL + factor.nonzerosU - nonzeros) / nonzeros;
  const growth = factor?.maxU === undefined ? undefined : factor.maxU / largestEntry;
  return factLines(
    [
      ["Factorize", whole(event.count)],
      ["Demand", event.reason],
      ["Iteration", whole(event.iteration)],
      ["Nonlinear", whole(event.nonlinear)],
      ["Linear", whole(event.linear)],
      ["Slacks", whole(event.slacks)],
      ["Elems", whole(nonzeros)],
      ["Density", percent(nonzeros / (m * columns))],
      ["Compressns", whole(factor?.compressions)],
      ["Merit", general(factor?.merit, 3)],
      ["lenL", whole(factor?.nonzerosL)],
      ["lenU", whole(factor?.nonzerosU)],
      ["Increase", percent(increase)],
      ["m", whole(m)],
      ["Ut", whole(factor?.upperTriangle)],
      ["Lt", whole(factor?.lowerTriangle)],
      ["bp", whole(factor?.bump)],
      ["d1", whole(factor?.columnsAtDensity30)],
      ["d2", whole(factor?.columnsAtDensity60)],
      ["Lmax", scientific(factor?.maxL, 1)],
      [event.rectangular ? "BSmax" : "Bmax", scientific(largestEntry, 1)],
      ["Umax", scientific(factor?.maxU, 1)],
      ["Umin", scientific(factor?.minDiagonal, 1)],
      ["Growth", scientific(growth, 1)],
    ],
    6,
  );
}

/** A table with the parts of one kind together. */
export function searchPartLines({ parts }: SearchStatisticsEvent): string[] {
  const figures = ["calls", "work", "bounds", "conflicts", "cuts", "solutions"] as const;
  const columns: Column<SearchPart>[] = [
    { title: "Part", words: true, cell: ({ kind }) => kind },
    { title: "Name", words: true, cell: ({ name }) => name },
    ...figures.map((figure) => ({
      title: figure[0].toUpperCase() + figure.slice(1),
      cell: (part: SearchPart) => whole(Math.round(part[figure]), 7),
    })),
  ];
  const kinds = [...new Set(parts.map(({ kind }) => kind))];
  const byKind = kinds.flatMap((kind) => parts.filter((part) => part.kind === kind));
  return parts.length > 0 ? tableLines(columns, byKind) : [];
}
