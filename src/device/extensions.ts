import { loadAll, type OnDemand } from "../base/on-demand.ts";
import type { Extension } from "../commands/extensions.ts";
import type { Program } from "../commands/program.ts";

const MODULES: Readonly<Record<Extension, readonly OnDemand<unknown>[]>> = {
  rays: [],
};

/** Loads the linkers, kernels and instructions of a program's extensions. It must come before `Device.open`. */
export function loadDeviceExtensions({ extensions }: Pick<Program, "extensions">): Promise<void> {
  return loadAll(MODULES, extensions);
}
