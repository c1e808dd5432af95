// `bench fuzz`: differential tests on seeded random problems. A seed names its case for good.
import { Command, Option } from "commander";
import { CONTENDERS } from "../contenders/index.js";
import { KINDS } from "./generate.js";
import { caseOf, FAMILIES, runTrial, type Family } from "./trial.js";

interface Flags {
  family: Family;
  cases: number;
  from: number;
  kinds: string[];
  routes?: RegExp;
  list: number;
  peer: boolean;
  print?: boolean;
}

/** Counts under two keys, printed as a table. */
class Tally {
  private readonly counts: Record<string, Record<string, number>> = {};

  add(row: string, column: string): number {
    const cells = (this.counts[row] ??= {});
    return (cells[column] = (cells[column] ?? 0) + 1);
  }

  print(): void {
    console.table(this.counts);
  }
}

async function run({
  family,
  cases,
  from,
  kinds,
  routes,
  list,
  peer: withPeer,
  print,
}: Flags): Promise<void> {
  if (print) return console.log(JSON.stringify(caseOf(family, from).variants));
  const peer = withPeer && family === "tiny" ? await CONTENDERS.highs() : undefined;
  const [truths, verdicts] = [new Tally(), new Tally()];
  for (let seed = from; seed < from + cases; seed++) {
    const drawn = caseOf(family, seed);
    const { kind } = drawn;
    if (!kinds.includes(kind)) continue;
    const { truth, runs, peerIsRight } = await runTrial(drawn, peer, routes);
    truths.add(kind, truth.status);
    if (peerIsRight === false) truths.add(kind, "highs not right");
    for (const { route, variant, verdict, reason } of runs) {
      const count = verdicts.add(`${kind}, ${route}`, verdict);
      if (verdict === "wrong") process.exitCode = 1;
      if (reason === undefined || count > list) continue;
      const steps = variant.steps.join(", ") || "as generated";
      console.log(`seed ${seed}, ${kind}, ${route}: ${verdict}: ${reason} [${steps}]`);
    }
  }
  truths.print();
  verdicts.print();
}

export function fuzzCommand(): Command {
  return new Command("fuzz")
    .description("compare our methods, highs and exact arithmetic on seeded random problems")
    .addOption(
      new Option(
        "--family <name>",
        "up to 14 variables; 50 to 300, planted; indefinite; or ill-scaled",
      )
        .choices(Object.keys(FAMILIES))
        .default("tiny"),
    )
    .option("--cases <count>", "how many seeds to try", Number, 1000)
    .option("--from <seed>", "the first seed", Number, 0)
    .addOption(
      new Option("--kinds <kind...>", "skip the seeds of other kinds")
        .choices(KINDS)
        .default(KINDS),
    )
    .option("--routes <pattern>", "only the routes whose names match", (text) => new RegExp(text))
    .option("--list <count>", "the most faults listed of each kind, route and verdict", Number, 5)
    .option("--no-peer", "leave out highs, which is slow on some QPs; exact arithmetic judges all")
    .option("--print", "print the first seed's problem and its variant as JSON, and solve nothing")
    .action(run);
}
