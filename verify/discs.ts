import { describe } from "vitest";
import { ANNULI, DISCS, orbit } from "../test/support/discs.ts";
import { hasGmsh } from "../test/support/optional.ts";
import { atMost, figure } from "./support/figure.ts";

describe("Keplerian discs with h/r = 0.05, after ten orbits", () => {
  for (const [shape, annulus] of Object.entries(ANNULI)) {
    const row = { mesh: `${shape} of 0.055 r`, skip: !hasGmsh() };
    for (const gas of ["isothermal", "ideal"]) {
      figure(
        { ...row, what: `A bump of 1e-3 on an ${gas} background: largest departure of rho`, needs: atMost(1e-2) },
        () => orbit(DISCS[gas], annulus(0.055), 10).density,
      );
    }
    figure(
      { ...row, what: "No background: relative change of angular momentum", needs: atMost(1e-2) },
      () => orbit(DISCS.bare, annulus(0.055), 10).spin,
    );
  }
});
