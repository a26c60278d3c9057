import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { selectFaces } from "../../src/mesh/selection.ts";
import { idealGas } from "../../src/physics/eos/ideal-gas.ts";
import { serveView, writeHtml } from "../../src/viewer/view.ts";
import { comparisonOf, decodePng, resultOf, SWIRL, scratch, unitBox, writeSwirl } from "../picture/samples.ts";
import { hasChromium, launchChromium } from "./browser.ts";

/** In the middle of the figure, and so of a single mesh. */
const MIDDLE = [600, 290];

describe.runIf(hasChromium())("the page in Chromium", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  }, 60_000);
  afterAll(() => browser.close());

  /** The test fails if the page says anything on the console, or opens a dialogue. */
  async function visit(url, options = {}) {
    const page = await browser.newPage({ viewport: { width: 1000, height: 640 }, ...options });
    const complaints = [];
    for (const event of ["console", "pageerror", "dialog"])
      page.on(event, (item) => complaints.push(item.text?.() ?? `${item}`));
    onTestFinished(async () => {
      await page.close();
      expect(complaints).toEqual([]);
    });
    await page.goto(url);
    await picture(page);
    return page;
  }

  async function open(subject, options?) {
    const viewer = await serveView(subject, options);
    onTestFinished(viewer.close);
    return visit(viewer.url);
  }

  /** The figure, once it has come to rest. */
  async function picture(page) {
    await page.waitForSelector("body[aria-busy=false] .figure[aria-busy=false]");
    return page.locator(".figure canvas").evaluate((canvas) => canvas.toDataURL().split(",")[1]);
  }

  async function expectEachToChange(page, actions) {
    const seen = new Set([await picture(page)]);
    for (const [name, act] of Object.entries(actions)) {
      await act();
      const now = await picture(page);
      expect(seen.has(now), name).toBe(false);
      seen.add(now);
    }
  }

  async function drag(page, from, to, button = "left") {
    await page.mouse.move(...from);
    await page.mouse.down({ button });
    await page.mouse.move(...to, { steps: 2 });
    await page.mouse.up({ button });
  }

  async function tipAt(page, pixel) {
    await page.mouse.move(...pixel);
    return page.locator(".figure output").innerText();
  }

  const control = (page, name) => page.getByLabel(name, { exact: true });

  test("in 2D it draws, and every control changes the picture", async () => {
    const page = await open(resultOf(unitBox(2, 12, "tri"), SWIRL, [0, 1, 2]), { eos: idealGas() });
    const { colourAt } = await decodePng(Buffer.from(await picture(page), "base64"));
    expect(new Set([0.25, 0.35, 0.45, 0.55, 0.65].map((x) => `${colourAt(x, 0.5)}`)).size).toBe(5);
    const boxes = ["Mesh edges", "Velocity arrows", "Smooth colours", "Boundary names", "Line cut"];
    await expectEachToChange(page, {
      time: () => control(page, "Time").fill("0"),
      field: () => control(page, "Field").selectOption("Mach number"),
      colours: () => control(page, "Colours").selectOption("Blue-red"),
      range: async () => {
        await control(page, "Maximum").fill("1e-5");
        await page.keyboard.press("Enter");
      },
      ...Object.fromEntries(boxes.map((name) => [name, () => control(page, name).check()])),
      pan: () => drag(page, [600, 200], [650, 220]),
      zoom: () => page.mouse.wheel(0, -300),
      line: async () => {
        await page.keyboard.down("Shift");
        await drag(page, [550, 150], [680, 260]);
      },
      reset: () => page.getByText("Reset view").click(),
    });
    await control(page, "Play").click();
    await page.getByText("3 / 3").waitFor();
  });

  test("the pointer reads a pressure of 1e12 to its thousandths, and zooming keeps its place", async () => {
    const page = await open(resultOf(unitBox(2, 10), SWIRL), { field: "p" });
    const tip = await tipAt(page, [500, 200]);
    const x = Number(tip.match(/x = ([\d.]+)/)[1]);
    expect(tip).toContain(`1000000000000.${Math.floor(10 * x)}5`);
    await page.mouse.wheel(0, -400);
    await picture(page);
    expect(Number((await tipAt(page, [500, 200])).match(/x = ([\d.]+)/)[1])).toBeCloseTo(x, 2);
  });

  test("in 3D it orbits, and the slice moves and turns", async () => {
    const page = await open(resultOf(unitBox(3, 5, "tet"), SWIRL));
    expect(await tipAt(page, MIDDLE)).toContain("y = 0.5,");
    await expectEachToChange(page, {
      position: () => control(page, "Slice position").fill("120"),
      orbit: () => drag(page, MIDDLE, [640, 300]),
      pan: () => drag(page, MIDDLE, [640, 300], "right"),
      hide: () => control(page, "zmax").uncheck(),
      axis: () => control(page, "Slice axis").selectOption("Across z"),
      style: () => control(page, "Style").selectOption("Slice"),
    });
  });

  test("in 1D it plots, reads and zooms", async () => {
    const page = await open(resultOf(unitBox(1, 10), { rho: ([x]) => (x < 0.6 ? 3 : 1) }));
    expect(await tipAt(page, MIDDLE)).toMatch(/^Density\s+3\s+x = 0\.4/);
    await expectEachToChange(page, {
      zoom: () => page.mouse.wheel(0, -300),
      cells: () => control(page, "Cells").check(),
    });
  });

  test("a comparison has linked views of both results and their difference, and a line through both", async () => {
    const page = await open(comparisonOf(unitBox(2, 6, "tri"), { rho: () => 3 }, unitBox(2, 5), { rho: () => 1 }));
    await page.setViewportSize({ width: 1450, height: 600 });
    await expectEachToChange(page, { pan: () => drag(page, [430, 230], [450, 250]) });
    const tips = [];
    for (const x of [450, 850, 1250]) tips.push((await tipAt(page, [x, 250])).split("\n"));
    expect(tips.map((lines) => lines.slice(0, 2).join(" "))).toEqual(["Density 3", "Density 1", "Difference 2"]);
    expect(new Set(tips.map((lines) => lines[2])).size).toBe(1);
    expect(await tipAt(page, [850, 520])).toMatch(/A: sample\s+3\s+B: sample\s+1/);
  });

  test("the HTML file works offline, keeps its licences, and shows a boundary named <script> as text", async () => {
    const name = "<script>alert(1)</script><!--";
    const file = join(scratch(), "mesh.html");
    await writeHtml(
      selectFaces(unitBox(3, 3), name, () => true),
      file,
      { title: name },
    );
    const page = await visit(pathToFileURL(file).href, { offline: true });
    expect(await page.locator(".list").innerText()).toBe(name);
    expect(await tipAt(page, MIDDLE)).toContain(name);
    await expectEachToChange(page, { field: () => control(page, "Field").selectOption("Cell size") });
    for (const notice of ["d3-scale-chromatic", "SIL OPEN FONT LICENSE"])
      expect(readFileSync(file, "utf8")).toContain(notice);
  });

  test("it follows a run, and plots what the run logs", async () => {
    const folder = scratch();
    const addFrame = writeSwirl(folder, unitBox(2, 6));
    const page = await open(folder);
    await expectEachToChange(page, {
      run: async () => {
        writeFileSync(join(folder, "probes.csv"), "step,time,nose.p,tail.p\n0,0,5,7\n1,1,5,7\n");
        addFrame(1);
        await page.getByText("2 / 2").waitFor();
      },
    });
    await control(page, "Plot").selectOption("Probes: p");
    await page.locator(".chart canvas").hover();
    expect(await page.locator(".chart output").innerText()).toMatch(/nose\s+5\s+tail\s+7/);
  });
});
