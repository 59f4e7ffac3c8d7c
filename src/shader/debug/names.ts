// What the source calls the things that instructions refer to.
import { enumerantName } from "../../vulkan/spirv/grammar.ts";
import { parsedShader } from "../create-shader.ts";
import type { Shader } from "../shader.ts";
import type { Decorations } from "../spirv/annotations.ts";
import type { Instruction } from "../spirv/instructions.ts";
import type { SpirvModule } from "../spirv/module.ts";
import { isComposite, partOf, type Type } from "../spirv/types.ts";
import { debugInfoOf } from "./positions.ts";

/** Names that GLSL spells otherwise than with `gl_` before them. */
const GLSL_BUILT_INS: Readonly<Record<string, string>> = {
  DrawIndex: "DrawID",
  WorkgroupId: "WorkGroupID",
  NumWorkgroups: "NumWorkGroups",
};

function interfaceName(decorations: Decorations): string {
  const [builtIn, location] = [decorations.get("BuiltIn"), decorations.get("Location")];
  if (builtIn === undefined) return location === undefined ? "" : `location ${location}`;
  const name = enumerantName("BuiltIn", builtIn);
  return `gl_${GLSL_BUILT_INS[name] ?? name.replace(/Id$/, "ID")}`;
}

export const isAccessChain = ({ name }: Instruction): boolean => name.endsWith("AccessChain");

/** The ids among an access chain's indices that are no constants. */
export const dynamicIndices = ({ constants }: SpirvModule, { operands }: Instruction): number[] =>
  operands.slice(1).filter((id) => !constants.has(id));

/** The names of one shader. */
export class Names {
  readonly #module: SpirvModule;
  readonly #debugNames: ReadonlyMap<number, string>;
  readonly #spellings?: ReadonlyMap<number, string>;

  constructor(shader: Shader) {
    this.#module = parsedShader(shader).module;
    this.#debugNames = debugInfoOf(shader).names;
    this.#spellings = shader.origin?.names;
  }

  /** Empty if it has none. glslang adds a signature to a function's, and our rewriting of WGSL a number to a local's. */
  of(id: number): string {
    const { annotations } = this.#module;
    const name = this.#debugNames.get(id) || annotations.nameOf(id).replace(/\(.*|_shadowing_\d+$/, "");
    return name || interfaceName(annotations.decorationsOf(id));
  }

  /** Such as `%12`. */
  label(id: number): string {
    return this.#spellings?.get(id) ?? `%${id}`;
  }

  /** The variable or the parameter that a pointer, or a value that was loaded, comes from. */
  rootOf(id: number): number {
    const definition = this.#module.definitions.get(id);
    const isDerived =
      definition && (isAccessChain(definition) || /^(CopyObject|Load|ImageTexelPointer)$/.test(definition.name));
    return isDerived && definition.operands[0] !== id ? this.rootOf(definition.operands[0]) : id;
  }

  /** Such as `lights[2].color`. `indexOf` gives what a dynamic index was, if that is known. */
  path(id: number, indexOf: (id: number) => number | undefined = () => undefined): string {
    return this.#path(id, indexOf) || this.label(id);
  }

  #path(id: number, indexOf: (id: number) => number | undefined): string {
    const module = this.#module;
    const definition = module.definitions.get(id);
    if (!definition || this.rootOf(id) === id) return this.of(id);
    const [base, ...indices] = definition.operands;
    let path = this.#path(base, indexOf);
    const pointer = module.typeOf(base);
    if (!isAccessChain(definition) || pointer.kind !== "pointer") return path;
    const numberOf = (index: number) => (module.constants.has(index) ? module.integer(index) : indexOf(index));
    if (definition.name.includes("Ptr")) path += `[${numberOf(indices.shift() ?? 0) ?? "…"}]`;
    let type: Type = pointer.pointee;
    for (const index of indices) {
      if (!isComposite(type)) break;
      const number = numberOf(index);
      if (type.kind === "struct") {
        const member = memberName(type, number ?? 0);
        path = path && member ? `${path}.${member}` : path || member;
      } else {
        const isSwizzle = type.kind === "vector" && module.constants.has(index);
        path = (path || this.label(this.rootOf(id))) + (isSwizzle ? `.${"xyzw"[number ?? 0]}` : `[${number ?? "…"}]`);
      }
      type = type.kind === "struct" ? partOf(type, number ?? 0).type : type.element;
    }
    return path;
  }
}

/** Empty for the only member of a struct, if it has no name: naga wraps each buffer in such a one. */
export function memberName({ members }: Type & { kind: "struct" }, index: number): string {
  const { name, decorations } = members[index];
  return name || interfaceName(decorations) || (members.length > 1 ? String(index) : "");
}
