/** The largest of some residuals, and the constraint it belongs to. NaN counts as infinite. */
export class Worst {
  value = 0;
  index = -1;

  note(index: number, residual: number): void {
    if (residual <= this.value) return;
    this.value = Number.isNaN(residual) ? Infinity : residual;
    this.index = index;
  }
}
