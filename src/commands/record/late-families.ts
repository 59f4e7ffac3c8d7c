// Families that many scenes do without. Their recorders are loaded only for a scene that has one of their commands.
import { OnDemand } from "../../base/on-demand.ts";
import { FAMILIES } from "../../scene/commands/families.ts";
import type { Scene } from "../../scene/scene.ts";
import type { Recorder, Recorders } from "./recorder.ts";

function late<Declarations extends object>(declarations: Declarations, load: () => Promise<Recorders<Declarations>>) {
  const module = new OnDemand<Record<string, (r: Recorder, args: never) => void>>(load);
  const names = Object.keys(declarations);
  const stubs = names.map((name) => [name, (r: Recorder, args: never) => module.loaded[name](r, args)]);
  const recorders: Recorders<Declarations> = Object.fromEntries(stubs);
  return { module, names, recorders };
}

/** The recorders of each such family, which can be called once `loadLateFamilies` is done. */
export const LATE = {
  resources: late(
    FAMILIES["Descriptors and push constants"],
    async () => (await import("./shader-resources.ts")).SHADER_RESOURCE_RECORDERS,
  ),
  control: late(FAMILIES.Control, async () => (await import("./control.ts")).CONTROL_RECORDERS),
  transfers: late(FAMILIES.Transfers, async () => (await import("./transfers.ts")).TRANSFER_RECORDERS),
  queries: late(FAMILIES.Queries, async () => (await import("./queries.ts")).QUERY_RECORDERS),
  feedback: late(
    FAMILIES["Transform feedback"],
    async () => (await import("../../extensions/transform-feedback/record.ts")).TRANSFORM_FEEDBACK_RECORDERS,
  ),
  synchronization: late(
    FAMILIES.Synchronization,
    async () => (await import("./synchronization.ts")).SYNCHRONIZATION_RECORDERS,
  ),
};

/** For `beginRenderPass`, whose family every picture needs. */
export const RENDER_PASSES = new OnDemand(() => import("./plan-render-pass.ts"));

/** For a scene that has a sampler with unnormalized coordinates. */
export const UNNORMALIZED_RULES = new OnDemand(() => import("./check-unnormalized.ts"));

/** Loads what recording a scene needs of all this. */
export async function loadLateFamilies({ commandNames: used, samplers }: Scene): Promise<void> {
  const families = Object.values(LATE).filter(({ names }) => [...used].some((name) => names.includes(name)));
  await Promise.all(families.map(({ module }) => module.load()));
  if (used.has("beginRenderPass")) await RENDER_PASSES.load();
  if ([...samplers.values()].some((each) => each.unnormalizedCoordinates)) await UNNORMALIZED_RULES.load();
}
