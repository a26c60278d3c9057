/** Slopes with which a cubic spline overshoots no data: Fritsch and Butland (1984), with limited parabolas at the ends. */
export function monotoneSlopes(knots: Float64Array, values: Float64Array): Float64Array {
  const last = knots.length - 1;
  const width = (i: number): number => knots[i + 1] - knots[i];
  const secant = (i: number): number => (values[i + 1] - values[i]) / width(i);
  const atEnd = (near: number, far: number): number => {
    const slope = secant(near) + ((secant(near) - secant(far)) * width(near)) / (width(near) + width(far));
    return slope * secant(near) > 0 ? Math.sign(slope) * Math.min(Math.abs(slope), 3 * Math.abs(secant(near))) : 0;
  };
  return knots.map((_, i) => {
    if (last === 1) return secant(0);
    if (i === 0) return atEnd(0, 1);
    if (i === last) return atEnd(last - 1, last - 2);
    if (!(secant(i - 1) * secant(i) > 0)) return 0;
    const [before, after] = [2 * width(i) + width(i - 1), width(i) + 2 * width(i - 1)];
    return (before + after) / (before / secant(i - 1) + after / secant(i));
  });
}
