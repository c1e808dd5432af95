// The superbasic variables, whose columns S give the null space Z = (−B⁻¹S; I; 0). Z is never
// formed: it is applied through solves with B. Vectors in its coordinates follow `variable`.
import { resized, Workvector, type Direction, type Tableau } from "@qp/simplex/internal";

export class NullSpace {
  variable: Int32Array;
  count = 0;
  /** B⁻ᵀv_B, after `project`. */
  readonly multipliers: Workvector;
  private readonly work: Workvector;

  constructor(private readonly tableau: Tableau) {
    const { n, m, arena } = tableau.form;
    this.variable = new Int32Array(n + 1);
    this.multipliers = new Workvector(m, arena);
    this.work = new Workvector(m, arena);
  }

  resize(): void {
    const { n, m } = this.tableau.form;
    this.variable = resized(this.variable, n + 1);
    this.multipliers.resize(m);
    this.work.resize(m);
  }

  indexOf(k: number): number {
    return this.variable.indexOf(k);
  }

  remove(s: number): void {
    this.variable.copyWithin(s, s + 1, this.count--);
  }

  /** direction ← Zu */
  expand(u: Float64Array, direction: Direction): void {
    const { variable, work } = this;
    const { form, basis } = this.tableau;
    work.clear();
    direction.count = 0;
    for (let s = 0; s < this.count; s++) {
      if (u[s] === 0) continue;
      direction.push(variable[s], u[s]);
      form.addColumn(variable[s], u[s], work);
    }
    basis.solve(work);
    direction.pushBasics(basis, -1, work);
  }

  /** out ← Z'v */
  project(v: Float64Array, out: Float64Array): void {
    const { multipliers } = this;
    this.tableau.basis.solveForMultipliers(v, multipliers);
    this.reduce(v, multipliers.values, out);
  }

  /** out ← v_S − S'y */
  reduce(v: Float64Array, y: Float64Array, out: Float64Array): void {
    const { variable } = this;
    const { form } = this.tableau;
    for (let s = 0; s < this.count; s++) out[s] = v[variable[s]] - form.dotColumn(variable[s], y);
  }

  /** out ← the row of Z for the basic variable at position r. Leaves eᵣ'B⁻¹ in `basis.rho`. */
  basicRow(r: number, out: Float64Array): void {
    const { form, basis } = this.tableau;
    const rho = basis.inverseRow(r).values;
    for (let s = 0; s < this.count; s++) out[s] = -form.dotColumn(this.variable[s], rho);
  }
}
