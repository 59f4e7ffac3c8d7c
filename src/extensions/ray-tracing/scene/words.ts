import type { ArgumentsOf } from "../../../scene/commands/declare-command.ts";
import { command } from "../../../scene/commands/declare-command.ts";
import { list } from "../../../scene/decode/collections.ts";
import { named, optional, or } from "../../../scene/decode/decoder.ts";
import { oneOf } from "../../../scene/decode/enums.ts";
import { bool, byteCount, u32 } from "../../../scene/decode/numbers.ts";
import { struct } from "../../../scene/decode/struct.ts";
import { bufferName } from "../../../scene/decode/text.ts";
import type { ExtensionWords } from "../../../scene/vocabulary.ts";
import { BUILD_RANGE_KEYS, STRUCTURE_KEYS, STRUCTURES, structureName } from "./acceleration-structures.ts";
import { hasShaderGroups, RAY_PIPELINE_KEYS, type RayPipelineDescription } from "./shader-groups.ts";

const KHR = { pass: "outside", suffix: "KHR" } as const;
const NV = { pass: "outside", suffix: "NV" } as const;
const one = or(u32, 1);
const raygenIndex = or(u32, 0);

const buildInfo = named("buildInfo", () =>
  struct(
    {
      dst: structureName,
      mode: or(oneOf("build_acceleration_structure_mode", ["build", "update"]), "build"),
      src: optional(structureName),
      ...STRUCTURE_KEYS,
    },
    { shorthand: true, aliases: { dstAccelerationStructure: "dst", srcAccelerationStructure: "src" } },
  ),
);

/** Builds, copies and traces, in their KHR and NV forms. */
export const RAY_TRACING_COMMANDS = {
  buildAccelerationStructure: command(
    "Builds a structure from its buffers as they are now, or with `update` refits the tree of `src` to them.",
    { dst: structureName, update: or(bool, false), src: optional(structureName), ...STRUCTURE_KEYS },
    { ...NV, wrappers: ["info"] },
  ),
  buildAccelerationStructures: command(
    "The same for several, in order.",
    { infos: list(buildInfo), buildRangeInfos: or(list(list(struct(BUILD_RANGE_KEYS))), []) },
    KHR,
  ),
  copyAccelerationStructure: command(
    "Copies a structure that has been built.",
    {
      dst: structureName,
      src: structureName,
      mode: or(oneOf("copy_acceleration_structure_mode", ["clone", "compact"], { unsupported: /serialize$/ }), "clone"),
    },
    { ...NV, wrappers: ["info"] },
  ),
  traceRays: command(
    "Runs a ray generation shader of the ray tracing pipeline over a grid.",
    { width: u32, height: one, depth: one, raygenIndex },
    KHR,
  ),
  traceRaysIndirect: command(
    "Takes the size of the grid from a buffer.",
    { buffer: bufferName, offset: or(byteCount, 0), raygenIndex },
    { ...KHR, wrappers: ["indirectDeviceAddress"] },
  ),
};

export type RayArguments = ArgumentsOf<typeof RAY_TRACING_COMMANDS>;

/** Of `VK_KHR_acceleration_structure`, `VK_KHR_ray_query`, `VK_KHR_ray_tracing_pipeline` and `VK_NV_ray_tracing`. */
export const RAY_TRACING: ExtensionWords = {
  name: "Ray tracing",
  commands: RAY_TRACING_COMMANDS,
  sections: [STRUCTURES],
  pipeline: {
    keys: RAY_PIPELINE_KEYS,
    aliases: { maxPipelineRayRecursionDepth: "maxRecursionDepth" },
    hasKeys: (description: RayPipelineDescription) =>
      hasShaderGroups(description) || description.maxRecursionDepth !== 1,
  },
};
