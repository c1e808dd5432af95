/** A constraint of one model. `index` is its row in the problem and in a result. */
export class Constraint {
  readonly name: string;
  readonly index: number;
  /** @internal */
  readonly model: object;
  /** Keeps a variable, which also has a name and an index, from passing for a constraint. */
  declare private readonly isConstraint: true;

  /** @internal */
  constructor(model: object, name: string, index: number) {
    this.model = model;
    this.name = name;
    this.index = index;
  }
}
