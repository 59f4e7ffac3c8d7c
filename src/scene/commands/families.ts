import { CONTROL_COMMANDS } from "./control.ts";
import type { ArgumentsOf, CommandDeclaration } from "./declare-command.ts";
import { STATE_COMMANDS } from "./dynamic-state.ts";
import { PASS_COMMANDS } from "./passes.ts";
import { QUERY_COMMANDS } from "./queries.ts";
import { SHADER_RESOURCE_COMMANDS } from "./shader-resources.ts";
import { SYNCHRONIZATION_COMMANDS } from "./synchronization.ts";
import { TRANSFER_COMMANDS } from "./transfers.ts";
import { VERTEX_INPUT_COMMANDS } from "./vertex-input.ts";
import { WORK_COMMANDS } from "./work.ts";

/** A new family joins here, and the type checker then asks for its recorders. The keys are the manual's headings. */
export const FAMILIES = {
  Passes: PASS_COMMANDS,
  "Pipelines and dynamic state": STATE_COMMANDS,
  "Vertex input": VERTEX_INPUT_COMMANDS,
  "Descriptors and push constants": SHADER_RESOURCE_COMMANDS,
  "Draws and dispatches": WORK_COMMANDS,

  Transfers: TRANSFER_COMMANDS,
  Queries: QUERY_COMMANDS,

  Synchronization: SYNCHRONIZATION_COMMANDS,
  Control: CONTROL_COMMANDS,
};

type Intersection<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** The decoded arguments of each of the core's commands, by its short name. */
export type Arguments = ArgumentsOf<Intersection<(typeof FAMILIES)[keyof typeof FAMILIES]>>;
/** A command's short name, such as `bindVertexBuffers2`. */
export type CommandName = keyof Arguments;

/** The commands of all the families in one table. */
export const COMMANDS: { readonly [Name in CommandName]: CommandDeclaration<Arguments[Name]> } = Object.assign(
  {},
  ...Object.values(FAMILIES),
);

/** Commands that Vulkan has and Rastrum lacks. */
export const UNSUPPORTED_COMMANDS =
  /^(\w+AccelerationStructures?(Indirect|ToMemory|Properties)|copyMemoryToAccelerationStructure|traceRaysIndirect2|setRayTracing|setCoarseSampleOrder|reserveSpaceForCommands)/;
