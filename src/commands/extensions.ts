import { loadAll, type OnDemand } from "../base/on-demand.ts";
import type { Scene } from "../scene/scene.ts";

/** A family of features whose code is loaded only for the scenes that use it. */
export type Extension = "rays";

const IS_USED: Readonly<Record<Extension, (scene: Scene) => boolean>> = {
  rays: ({ commandNames }) => [...commandNames].some((name) => /Rays|AccelerationStructure/.test(name)),
};

const MODULES: Readonly<Record<Extension, readonly OnDemand<unknown>[]>> = {
  rays: [],
};

/** Loads what making a scene's objects and recording its commands need, and tells which extensions it uses. */
export async function loadRecordingExtensions(scene: Scene): Promise<Set<Extension>> {
  const used = (Object.keys(IS_USED) as Extension[]).filter((extension) => IS_USED[extension](scene));
  await loadAll(MODULES, used);
  return new Set(used);
}
