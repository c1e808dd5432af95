// Where each yₖ is 0 or wₖ, ‖y‖ = √(Σ wₖ²zₖ) is a submodular function of the binaries z. So the rises
// of the root, as the terms are added in any order, are the coefficients of a linear function that is
// at most ‖y‖. The order of falling z gives the largest at a point (Edmonds; Atamtürk and Narayanan).
import { NONE } from "@qp/propagation/internal";
import { constantMember, valueOf, type Member, type Term } from "./affine-cone.js";

/** A tail of the same length at binary points, each of whose members is a constant, or 0 or its |scale|. */
export function onOrOff(tail: readonly Member[]): Member[] {
  let least = 0;
  const members = tail.flatMap(({ column, scale, shift }) => {
    const rise = scale * (scale + 2 * shift);
    least += (rise < 0 ? scale + shift : shift) ** 2;
    const w = Math.sqrt(Math.abs(rise));
    if (rise === 0) return [];
    return rise > 0 ? { column, scale: w, shift: 0 } : { column, scale: -w, shift: w };
  });
  return [...members, constantMember(Math.sqrt(least))];
}

/** That linear function, for such a tail. */
export function polymatroidTerms(tail: readonly Member[], x: Float64Array): Term[] {
  const sizeOf = ({ column, scale, shift }: Member): number =>
    Math.abs(column === NONE ? shift : scale);
  // Constants are always on, and come first.
  const shareOf = (y: Member): number => (y.column === NONE ? 2 : valueOf(y, x) / sizeOf(y));
  let [squares, root] = [0, 0];
  return [...tail]
    .sort((a, b) => shareOf(b) - shareOf(a))
    .map((y) => {
      const [w, before] = [sizeOf(y), root];
      root = Math.sqrt((squares += w * w));
      return [w && w / (root + before), y];
    });
}
