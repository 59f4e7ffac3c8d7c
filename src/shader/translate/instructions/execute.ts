import { grammarTable } from "../../../vulkan/spirv/grammar.ts";
import type { Instruction } from "../../spirv/instructions.ts";
import { malformed, unsupported } from "../../spirv/spirv-errors.ts";
import type { Frame } from "../frame.ts";
import { type Handlers, Operation } from "../operation.ts";
import type { Leaf } from "../values/leaves.ts";
import { ARITHMETIC } from "./arithmetic.ts";
import { ATOMICS } from "./atomics.ts";
import { BITS, GLSL_BITS } from "./bits.ts";
import { COMPARISONS } from "./comparisons.ts";
import { COMPOSITES } from "./composites.ts";
import { CONVERSIONS, GLSL_PACKING } from "./conversions.ts";
import { FRAGMENTS, GLSL_INTERPOLATION } from "./fragments.ts";
import { GLSL_COMMON } from "./glsl-common.ts";
import { IMAGES } from "./images.ts";
import { GLSL_GEOMETRY, LINEAR_ALGEBRA } from "./linear-algebra.ts";
import { MEMORY } from "./memory.ts";
import { SUBGROUPS } from "./subgroups.ts";

/** Every instruction that can stand in a block, other than calls, phis and variables. */
export const CORE_HANDLERS: Handlers = {
  ...ARITHMETIC,
  ...ATOMICS,
  ...BITS,
  ...COMPARISONS,
  ...COMPOSITES,
  ...CONVERSIONS,
  ...FRAGMENTS,
  ...IMAGES,
  ...LINEAR_ALGEBRA,
  ...MEMORY,
  ...SUBGROUPS,
};

/** The extended instructions of GLSL.std.450. */
export const GLSL_HANDLERS: Handlers = {
  ...GLSL_BITS,
  ...GLSL_COMMON,
  ...GLSL_GEOMETRY,
  ...GLSL_INTERPOLATION,
  ...GLSL_PACKING,
};

/** Writes the code of an instruction, and gives its result. `added` are the handlers of the shader's dialects. */
export function execute(
  frame: Frame,
  { name, type, operands }: Instruction,
  added: Handlers,
): readonly Leaf[] | undefined {
  const { module } = frame.invocation;
  const resultType = type ? module.type(type) : ({ kind: "void" } as const);
  // An instrument does the printing.
  if (name === "DebugPrintf") return undefined;
  if (name !== "ExtInst") {
    const handler = CORE_HANDLERS[name] ?? added[name] ?? unsupported(`Op${name} inside a block`);
    return handler(new Operation(frame, name, operands, resultType));
  }
  const [set, number, ...rest] = operands;
  const entry = module.imports.has(set) ? grammarTable("GLSL.std.450").byValue.get(number) : undefined;
  const handler = entry && GLSL_HANDLERS[entry.name];
  if (!handler) malformed(`%${set} has no instruction ${number}`);
  return handler(new Operation(frame, entry.name, rest, resultType));
}
