import type { ArgumentsOf } from "../../scene/commands/declare-command.ts";
import { command } from "../../scene/commands/declare-command.ts";
import { COUNT_KEYS, INDIRECT_KEYS } from "../../scene/commands/work.ts";
import { optional } from "../../scene/decode/decoder.ts";
import { u32 } from "../../scene/decode/numbers.ts";
import type { ExtensionWords } from "../../scene/vocabulary.ts";

const count = optional(u32);
const TRAITS = { pass: "inside", suffix: "EXT" } as const;

export const MESH_TASK_COMMANDS = {
  drawMeshTasks: command(
    "Runs workgroups of the task shader, or else of the mesh shader. The last two keys are the NV form.",
    { groupCountX: count, groupCountY: count, groupCountZ: count, taskCount: count, firstTask: count },
    TRAITS,
  ),
  drawMeshTasksIndirect: command(
    "Takes the arguments from a buffer, in the form of the shaders.",
    INDIRECT_KEYS,
    TRAITS,
  ),
  drawMeshTasksIndirectCount: command("Takes the number of draws from a buffer too.", COUNT_KEYS, TRAITS),
};

export type MeshArguments = ArgumentsOf<typeof MESH_TASK_COMMANDS>;

/** Of `VK_EXT_mesh_shader` and `VK_NV_mesh_shader`, whose commands have the same short names. */
export const MESH_SHADERS: ExtensionWords = {
  name: "Mesh tasks",
  commands: MESH_TASK_COMMANDS,
  pipeline: { stages: ["task", "mesh"] },
};
