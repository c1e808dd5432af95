import { seededRandom } from "@qp/core/internal";

const PLAN = `\\ What to make this week. Prices fall as more is sold,
\\ so the profit is quadratic. The duals are shadow prices.
Maximize
  profit: 90 tables + 48 chairs + 70 shelves
    - [ 0.8 tables^2 + 0.2 chairs^2 + 0.9 shelves^2 ] / 2
Subject To
  timber:    8 tables + 2 chairs + 5 shelves <= 620
  carpentry: 4 tables + 3 chairs + 2 shelves <= 480
  finishing: 2 tables + 1 chairs + 3 shelves <= 300
  sets:      chairs - 4 tables >= 0
Bounds
  shelves <= 40
End
`;

const DIET = `NAME          DIET
ROWS
 N  COST
 G  ENERGY
 G  PROTEIN
 G  CALCIUM
COLUMNS
    OATS      COST      3    ENERGY    110
    OATS      PROTEIN   4    CALCIUM   2
    MILK      COST      9    ENERGY    160
    MILK      PROTEIN   8    CALCIUM   285
    BEANS     COST      19   ENERGY    260
    BEANS     PROTEIN   14   CALCIUM   80
RHS
    NEED      ENERGY    2000 PROTEIN   55
    NEED      CALCIUM   800
BOUNDS
 UP LIMIT     OATS      4
 UP LIMIT     MILK      8
ENDATA
`;

const NEAREST = `{
  "comment": "The point of a triangle that is nearest to (1, 2.5).",
  "H": [[2, 0], [0, 2]],
  "c": [-2, -5],
  "offset": 7.25,
  "A": [[1, 2]],
  "rowUpper": [3],
  "lower": [0, 0],
  "names": { "columns": ["x", "y"], "rows": ["edge"] }
}
`;

const BAKERY = `{
  "name": "A model of javascript-lp-solver",
  "optimize": "profit",
  "opType": "max",
  "constraints": {
    "oven": { "max": 41 },
    "flour": { "max": 64 }
  },
  "variables": {
    "bread": { "profit": 20, "oven": 3, "flour": 7 },
    "cake": { "profit": 27, "oven": 5, "flour": 4 }
  },
  "ints": { "bread": 1, "cake": 1 }
}
`;

const OVERBOOKED = `\\ More has been promised than can be made.
Maximize
  profit: 90 tables + 48 chairs + 70 shelves
Subject To
  timber:    8 tables + 2 chairs + 5 shelves <= 900
  carpentry: 4 tables + 3 chairs + 2 shelves <= 480
  finishing: 2 tables + 1 chairs + 3 shelves <= 300
  sets:      chairs - 4 tables >= 0
  order:     tables >= 35
End
`;

function marketSplit(): string {
  const random = seededRandom(1);
  const shops = Array.from({ length: 50 }, (_, j) => `x${j}`);
  const goods = [1, 2, 3, 4, 5, 6];
  const rows = goods.map((i) => {
    const demands = shops.map(() => Math.floor(100 * random()));
    const half = Math.floor(demands.reduce((total, demand) => total + demand) / 2);
    const terms = shops.map((shop, j) => `${j % 6 === 0 ? "\n   " : ""} + ${demands[j]} ${shop}`);
    return `  good${i}: under${i} - over${i}${terms.join("")} = ${half}`;
  });
  return `\\ Split 50 shops so that each half sells half of every good.
\\ Answers come at once, but a proof takes long: try Stop.
Minimize
  miss:${goods.map((i) => `\n    + under${i} + over${i}`).join("")}
Subject To
${rows.join("\n")}
Binaries
  ${shops.join(" ")}
End
`;
}

export const EXAMPLES: Record<string, string> = {
  "Production (LP file)": PLAN,
  "Diet (MPS)": DIET,
  "Projection (JSON)": NEAREST,
  "Bakery (javascript-lp-solver)": BAKERY,
  "An infeasible plan": OVERBOOKED,
  "A hard search": marketSplit(),
};
