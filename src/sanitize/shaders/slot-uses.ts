import { parsedShader } from "../../shader/create-shader.ts";
import { isDescriptor } from "../../shader/reflect/descriptor-slot.ts";
import type { DescriptorSlot, Shader } from "../../shader/shader.ts";
import { type Instruction, idOperands } from "../../shader/spirv/instructions.ts";

export type Use = "read" | "write" | "atomic";

/** Instructions whose result leads to whatever their operands lead to. */
const DERIVES = /AccessChain$|^(CopyObject|Select|Phi|Image|SampledImage|ImageTexelPointer)$/;

function useOf({ name }: Instruction, position: number): Use | undefined {
  if (name.startsWith("Atomic")) return "atomic";
  if (/^(Store|CopyMemory|ImageWrite)$/.test(name) && position === 0) return "write";
  // Modf and Frexp give their second result through a pointer.
  if (name === "ExtInst") return "write";
  return /^(ImageQuery|ArrayLength|Ptr)/.test(name) ? undefined : "read";
}

/** The ids that each id may be derived from, through access chains, handles, variables and calls. */
function derivations({ module, usage }: ReturnType<typeof parsedShader>) {
  const parents = new Map<number, number[]>();
  const derive = (id: number, from: readonly number[]) => parents.set(id, [...(parents.get(id) ?? []), ...from]);
  const isReference = (id: number) => /^(pointer|image|sampler|sampledImage)$/i.test(module.typeOf(id).kind);
  const accesses = usage.instructions.filter((instruction) => {
    const { name, id, operands } = instruction;
    if (name === "FunctionCall") {
      module.function(operands[0]).parameters.forEach((parameter, i) => derive(parameter.id, [operands[i + 1]]));
    } else if (name === "Store" && isReference(operands[1]) && module.typeOf(operands[1]).kind !== "pointer") {
      derive(operands[0], [operands[1]]);
    } else if (DERIVES.test(name) || (name === "Load" && isReference(id) && module.typeOf(id).kind !== "pointer")) {
      derive(id, idOperands(instruction));
    } else return true;
    return false;
  });
  return { parents, accesses };
}

const known = new WeakMap<Shader, ReadonlyMap<DescriptorSlot, ReadonlySet<Use>>>();

/** What a shader's code may do to the memory behind each of its descriptors. */
export function slotUses(shader: Shader): ReadonlyMap<DescriptorSlot, ReadonlySet<Use>> {
  const found = known.get(shader);
  if (found) return found;
  const parsed = parsedShader(shader);
  const declared = [...parsed.module.variables.values()].filter(isDescriptor);
  const slots = new Map(declared.map(({ id }, i) => [id, shader.reflection.descriptors[i]]));
  const { parents, accesses } = derivations(parsed);
  const uses = new Map<DescriptorSlot, Set<Use>>();
  for (const instruction of accesses) {
    for (const [position, operand] of idOperands(instruction).entries()) {
      const use = useOf(instruction, position);
      // A set's iterator visits what is added on the way.
      const sources = new Set([operand]);
      for (const id of sources) {
        for (const parent of parents.get(id) ?? []) sources.add(parent);
        const slot = slots.get(id);
        if (slot && use) uses.set(slot, (uses.get(slot) ?? new Set<Use>()).add(use));
      }
    }
  }
  known.set(shader, uses);
  return uses;
}
