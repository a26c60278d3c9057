import { describe, expect, it } from "vitest";
import { ANNULI, DISCS, orbit } from "../support/discs.ts";
import { hasGmsh } from "../support/optional.ts";

// verify/discs.ts has ten orbits on finer meshes.
describe.skipIf(!hasGmsh()).each(Object.keys(ANNULI))("a cold Keplerian disc on %s", (shape) => {
  it.each(["isothermal", "ideal"])("as an %s background lets a bump of 1e-3 fade", (gas) => {
    expect(orbit(DISCS[gas], ANNULI[shape](0.12), 1.5).density).toBeLessThan(3e-4);
  });

  it("lets it fade in a frame that turns with the disc too", () => {
    const { define, physics, initial } = DISCS.ideal;
    const turning = {
      define: { ...define, omega: `${define.omega} - 1` },
      physics: { ...physics, rotation: 1 },
      initial,
    };
    expect(orbit(turning, ANNULI[shape](0.12), 2).density).toBeLessThan(1e-3);
  });

  it("keeps its angular momentum with no background", () => {
    const { density, spin } = orbit(DISCS.bare, ANNULI[shape](0.12), 1);
    expect(spin).toBeLessThan(3e-3);
    expect(density).toBeLessThan(0.5);
  });
});
