import { stageOfModel } from "../../vulkan/stages.ts";
import { type Instruction, idOperands } from "../spirv/instructions.ts";
import type { EntryPoint, GlobalVariable, SpirvModule } from "../spirv/module.ts";
import { checkLimit, malformed } from "../spirv/spirv-errors.ts";
import { isArrayed } from "./interface-leaves.ts";

const MAX_CALL_DEPTH = 64;
const MAX_INLINED_INSTRUCTIONS = 250_000;

/** What the functions that an entry point can reach refer to. */
export interface Usage {
  readonly instructions: readonly Instruction[];
  /** The ids that some instruction reads. */
  readonly ids: ReadonlySet<number>;
  readonly variables: readonly GlobalVariable[];
  /** The inputs and outputs, used or only declared. */
  readonly interface: readonly GlobalVariable[];
  /** Whether the code can reach one member of a variable that is a struct. */
  usesMember(variable: GlobalVariable, member: number): boolean;
}

/** Walks the calls of an entry point, refusing recursion and a program that inlining would make too large. */
export function findUsage(module: SpirvModule, entryPoint: EntryPoint): Usage {
  const instructions = reachableInstructions(module, entryPoint.function);
  const ids = new Set<number>();
  const wholes = new Set<number>();
  const members = new Set<string>();
  for (const instruction of instructions) {
    for (const id of idOperands(instruction)) {
      ids.add(id);
      const variable = module.variables.get(id);
      if (!variable) continue;
      // The vertex or the primitive comes before the member.
      const place = isArrayed(stageOfModel(entryPoint.model), variable) ? 2 : 1;
      const member =
        /^(InBounds)?AccessChain$/.test(instruction.name) && module.constants.get(instruction.operands[place]);
      if (member) members.add(`${id}.${member.bits[0]}`);
      else wholes.add(id);
    }
  }
  const declared = new Set(entryPoint.interface);
  for (const id of declared) {
    const variable = module.variables.get(id) ?? malformed(`the entry point's interface %${id} is not a variable`);
    if (variable.type.storage === "Output" && variable.initializer) for (const set of [ids, wholes]) set.add(id);
  }
  for (const { id, initializer } of [...module.variables.values()].reverse()) {
    if (initializer && ids.has(id)) ids.add(initializer);
  }
  return {
    instructions,
    ids,
    variables: [...module.variables.values()].filter(({ id }) => ids.has(id)),
    interface: [...module.variables.values()].filter(
      ({ id, type }) => /^(Input|Output)$/.test(type.storage) && (ids.has(id) || declared.has(id)),
    ),
    usesMember: ({ id }, member) => wholes.has(id) || members.has(`${id}.${member}`),
  };
}

function reachableInstructions(module: SpirvModule, entry: number): Instruction[] {
  const instructions: Instruction[] = [];
  const inlined = new Map<number, { size: number; depth: number }>();
  const visit = (id: number, callers: readonly number[]) => {
    if (callers.includes(id)) {
      malformed(`the function ${module.annotations.nameOf(id).split("(")[0] || `%${id}`} is recursive`);
    }
    const known = inlined.get(id);
    checkLimit("the depth of calls", callers.length + (known?.depth ?? 0), MAX_CALL_DEPTH);
    if (known) return known;
    const total = { size: 0, depth: 0 };
    for (const { phis, body, terminator } of module.function(id).blocks.values()) {
      for (const instruction of [...phis, ...body, terminator]) {
        instructions.push(instruction);
        total.size++;
        if (instruction.name !== "FunctionCall") continue;
        const callee = visit(instruction.operands[0], [...callers, id]);
        total.size += callee.size;
        total.depth = Math.max(total.depth, callee.depth + 1);
      }
    }
    checkLimit("the number of instructions after inlining", total.size, MAX_INLINED_INSTRUCTIONS);
    inlined.set(id, total);
    return total;
  };
  visit(entry, []);
  return instructions;
}
