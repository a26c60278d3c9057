import { appendFileSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { serveView } from "../../src/viewer/view.ts";
import { unpack } from "../../src/viewer/wire.ts";
import { scratch, unitBox, writeSwirl } from "../picture/samples.ts";

/** A result, in a folder that has room for things outside it. */
function setUp() {
  const outside = scratch();
  const folder = join(outside, "result");
  mkdirSync(folder);
  return { outside, folder, addFrame: writeSwirl(folder, unitBox(2, 3), [0, 1, 2]) };
}

async function served(folder) {
  const viewer = await serveView(folder);
  onTestFinished(viewer.close);
  const manifest = async () => unpack(await (await fetch(`${viewer.url}opening`)).arrayBuffer());
  /** Sends the path and the headers exactly as given. */
  const status = (path, headers = {}) =>
    new Promise((resolve) => get(viewer.url, { path, headers }, (response) => resolve(response.resume().statusCode)));
  return { url: viewer.url, manifest, status };
}

function moveOutside({ outside, folder }, name) {
  renameSync(join(folder, name), join(outside, name));
  symlinkSync(join(outside, name), join(folder, name));
}

test("it answers on loopback, to local names only, and only to GET", async () => {
  const { url, status } = await served(setUp().folder);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  const hosts = ["localhost:8080", "127.0.0.1", "example.test", "localhost.example.test"];
  expect(await Promise.all(hosts.map((host) => status("/opening", { host })))).toEqual([200, 200, 403, 403]);
  expect((await fetch(url, { method: "POST" })).status).toBe(405);
});

test("it serves no file by its path", async () => {
  const { outside, folder } = setUp();
  writeFileSync(join(outside, "notes.txt"), "private");
  const { status } = await served(folder);
  for (const path of [
    "/../notes.txt",
    "/%2e%2e/notes.txt",
    `/${outside}/notes.txt`,
    "/flow.pvd",
    "/values/0/3/0",
    "/%",
  ]) {
    expect(await status(path), path).toBe(404);
  }
});

test.each(["flow_0001.vtu", "flow.pvd", "boundary.vtu"])("it refuses %s as a link to the outside", async (name) => {
  const places = setUp();
  moveOutside(places, name);
  await expect(serveView(places.folder)).rejects.toThrow(`${name} leads outside`);
});

test("it refuses a series that names a file outside", async () => {
  const { outside, folder } = setUp();
  renameSync(join(folder, "flow_0001.vtu"), join(outside, "flow_0001.vtu"));
  const series = join(folder, "flow.pvd");
  writeFileSync(series, readFileSync(series, "utf8").replace("flow_0001", "../flow_0001"));
  for (const path of [folder, series]) await expect(serveView(path)).rejects.toThrow("leads outside");
});

test("it passes over a linked table, and notices a link that is made later", async () => {
  const places = setUp();
  writeFileSync(join(places.folder, "history.csv"), "step,time,mass\n0,0,1\n");
  moveOutside(places, "history.csv");
  const { manifest, status } = await served(places.folder);
  expect((await manifest()).catalogue.charts).toEqual([]);
  expect(await status("/values/0/1/0")).toBe(200);
  moveOutside(places, "flow_0001.vtu");
  expect(await status("/values/0/1/0")).toBe(500);
});

test("it follows new frames and rows, and outlasts a folder that is emptied", async () => {
  const { folder, addFrame } = setUp();
  const { url, manifest, status } = await served(folder);
  const headers = { "If-None-Match": (await fetch(`${url}opening`)).headers.get("ETag") };
  expect(await status("/opening", headers)).toBe(304);

  const before = await manifest();
  appendFileSync(join(folder, "history.csv"), "step,time,mass\n0,0,1\n");
  expect(await status("/opening", headers)).toBe(200);
  expect(await manifest()).toMatchObject({ edition: before.edition, catalogue: { charts: [{ name: "mass" }] } });
  addFrame(3);
  expect((await manifest()).catalogue.times).toEqual([0, 1, 2, 3]);
  rmSync(join(folder, "flow.pvd"));
  expect((await manifest()).catalogue.times).toHaveLength(4);
});

test("a port that is taken is bad input", async () => {
  const { folder } = setUp();
  const { url } = await served(folder);
  await expect(serveView(folder, { port: Number(new URL(url).port) })).rejects.toThrow("it is taken");
});
