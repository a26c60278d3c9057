import "./page.css";
import type { Source } from "../../picture/source.ts";
import type { Manifest } from "../wire.ts";
import { charts } from "./charts.ts";
import { element, group } from "./dom.ts";
import { fetchManifest, isServed, remoteSource } from "./remote.ts";
import { sidebar } from "./sidebar.ts";
import { stage } from "./stage.ts";
import { Store } from "./store.ts";
import { timeline } from "./timeline.ts";

const POLL_MILLISECONDS = 1000;

const notice = element("p", { className: "notice", role: "status" }, "Loading…");

function complain({ message }: Error): void {
  notice.replaceChildren(message);
}

function mount(store: Store): void {
  const { title, times } = store.source.catalogue;
  const { plot, chooser } = charts(store);
  const main = group(element("main"), stage(store), plot, times.length > 1 && timeline(store));
  const page = group(element("div", { className: "page" }), sidebar(store, chooser), main);
  store.onError = complain;
  store.onScene = (): void => {
    notice.replaceChildren();
    page.refresh();
  };
  document.title = `${title} · Poise`;
  document.querySelector(".page")?.remove();
  document.body.append(page.node);
}

/** What the controls are built from. */
function outlineOf({ catalogue: { bounds, quantities, times, charts }, geometries }: Source): string {
  const names = [charts, ...geometries.map(({ patches }) => patches)].map((list) => list.map(({ name }) => name));
  return JSON.stringify([bounds, quantities, times.length > 1, names]);
}

/** Takes in what a run has added. Someone who was looking at the newest frame goes on doing so. */
async function applyUpdate(store: Store, manifest: Manifest, isNewEdition: boolean): Promise<void> {
  const { catalogue } = manifest;
  const before = store.source;
  store.source = isNewEdition ? await remoteSource(manifest) : { ...before, catalogue };
  const [frame, last] = [store.view.frame, Math.max(catalogue.times.length - 1, 0)];
  const hasMoved = JSON.stringify(catalogue.bounds) !== JSON.stringify(before.catalogue.bounds);
  if (hasMoved) store.view = manifest.view;
  if (outlineOf(store.source) !== outlineOf(before)) mount(store);
  await store.update({ frame: frame >= before.catalogue.times.length - 1 ? last : Math.min(frame, last) });
}

async function follow(store: Store, firstEdition: string): Promise<never> {
  for (let edition = firstEdition; ; ) {
    await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
    try {
      const manifest = await fetchManifest();
      if (!manifest) continue;
      await applyUpdate(store, manifest, manifest.edition !== edition);
      edition = manifest.edition;
    } catch (error) {
      complain(error as Error);
    }
  }
}

async function start(): Promise<void> {
  document.body.append(notice);
  // A canvas does not wait for its fonts.
  const fonts = ["400", "600"].map((weight) => document.fonts.load(`${weight} 1em Inter`));
  const manifest = (await fetchManifest()) as Manifest;
  const [source] = await Promise.all([remoteSource(manifest), ...fonts]);
  const store = new Store(source, manifest.view);
  mount(store);
  await store.update();
  if (isServed) await follow(store, manifest.edition);
}

start().catch(complain);
