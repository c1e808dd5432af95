// `bench fuzz`: differential tests on seeded random problems. A seed names its case for good.
import { Command, Option } from "commander";
import { CONTENDERS } from "../contenders/index.js";
import { KINDS } from "./generate.js";
import { caseOf, runTrial } from "./trial.js";

interface Flags {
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
  cases,
  from,
  kinds,
  routes,
  list,
  peer: withPeer,
  print,
}: Flags): Promise<void> {
  if (print) return console.log(JSON.stringify(caseOf(from).variants));
  const peer = withPeer ? await CONTENDERS.highs() : undefined;
  const [truths, verdicts] = [new Tally(), new Tally()];
  for (let seed = from; seed < from + cases; seed++) {
    if (!kinds.includes(KINDS[seed % KINDS.length])) continue;
    const { kind, truth, runs, peerIsRight } = await runTrial(seed, peer, routes);
    truths.add(kind, truth.status);
    if (peerIsRight === false) truths.add(kind, "highs not right");
    for (const { route, variant, verdict, reason } of runs) {
      const count = verdicts.add(`${kind}, ${route}`, verdict);
      if (verdict === "wrong") process.exitCode = 1;
      if (verdict === "right" || count > list) continue;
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
