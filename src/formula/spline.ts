import { f } from "./notation.ts";
import { Lookup, type Scalar, ZERO } from "./scalar.ts";

/**
 * The piecewise cubic through `values` at two or more ascending `knots`, with the given `slopes` there.
 * Beyond the ends it goes on as a straight line.
 */
export function hermiteSpline(knots: Float64Array, values: Float64Array, slopes: Float64Array): (x: Scalar) => Scalar {
  const lastInterval = knots.length - 2;
  return (x) => {
    // A binary search, unrolled so that it has no branches.
    let i = ZERO;
    for (let stride = 2 ** Math.floor(Math.log2(lastInterval)); stride >= 1; stride /= 2) {
      const further = f`min(${i} + ${stride}, ${lastInterval})`;
      i = f`if(${new Lookup(knots, further)} <= ${x}, ${further}, ${i})`;
    }
    const ends = (data: Float64Array): Scalar[] => [new Lookup(data, i), new Lookup(data, f`${i} + 1`)];
    const [[x0, x1], [y0, y1], [m0, m1]] = [knots, values, slopes].map(ends);
    const secant = f`(${y1} - ${y0}) / (${x1} - ${x0})`;
    const s = f`(${x} - ${x0}) / (${x1} - ${x0})`;
    const bend = f`(1 - ${s}) * ((1 - ${s}) * (${m0} - ${secant}) - ${s} * (${m1} - ${secant}))`;
    return f`if(${x} < ${x0}, ${y0} + ${m0} * (${x} - ${x0}),
      if(${x} >= ${x1}, ${y1} + ${m1} * (${x} - ${x1}), ${y0} + (${x} - ${x0}) * (${secant} + ${bend})))`;
  };
}
