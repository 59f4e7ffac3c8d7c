import { enumerantName } from "../../vulkan/spirv/grammar.ts";
import type { Stage } from "../../vulkan/stages.ts";
import type { CapturedWord, InterfaceSlot, ScalarType } from "../shader.ts";
import type { Decorations } from "../spirv/annotations.ts";
import type { GlobalVariable } from "../spirv/module.ts";
import { checkLimit, malformed } from "../spirv/spirv-errors.ts";
import { describeType, isScalar, leafCount, leafTypes, type Type, wordCount } from "../spirv/types.ts";

const MAX_INTERFACE_SCALARS = 1024;
const MAX_LOCATION = 127;

/** One scalar of an input or output variable. */
export interface InterfaceLeaf {
  readonly name: string;
  readonly scalar: ScalarType;
  /** Of its first word. */
  readonly place: CapturedWord["from"];
  /** Which member of the variable it lies in, if that is a struct. */
  readonly member?: number;
  readonly interpolation: InterfaceSlot["interpolation"];
  readonly sampling: "center" | "centroid" | "sample";
  readonly perPrimitive: boolean;
  readonly perPatch: boolean;
  readonly index: number;
  readonly capture?: Omit<CapturedWord, "from">;
}

/** Gives each leaf of an input or output its location and component, by Vulkan's rules of location assignment. */
export function interfaceLeaves(variable: GlobalVariable): InterfaceLeaf[] {
  const { pointee } = variable.type;
  const variableName = variable.name || (pointee.kind === "struct" ? pointee.name : "") || `%${variable.id}`;
  checkLimit(`the number of scalars in ${variableName}`, leafCount(pointee), MAX_INTERFACE_SCALARS);
  const leaves: InterfaceLeaf[] = [];
  let location = variable.decorations.get("Location");
  let captureOffset = variable.decorations.get("Offset");

  function add(name: string, scalar: Type, place: InterfaceLeaf["place"], decorations: Decorations, member?: number) {
    if (!isScalar(scalar) || (scalar.kind === "bool" && "location" in place)) {
      malformed(`${name} is ${describeType(scalar)}, which cannot pass between stages`);
    }
    const perPrimitive = decorations.has("PerPrimitiveNV");
    const flat = decorations.has("Flat") || perPrimitive || scalar.kind !== "float" || scalar.bits === 64;
    const bytes = 4 * wordCount(scalar);
    const buffer = decorations.get("XfbBuffer");
    const offset = captureOffset === undefined ? undefined : Math.ceil(captureOffset / bytes) * bytes;
    const stride = decorations.get("XfbStride") ?? 0;
    if (offset !== undefined) captureOffset = offset + bytes;
    leaves.push({
      name,
      scalar,
      place,
      member,
      interpolation: flat ? "flat" : decorations.has("NoPerspective") ? "noperspective" : "smooth",
      sampling: decorations.has("Sample") ? "sample" : decorations.has("Centroid") ? "centroid" : "center",
      perPrimitive,
      perPatch: isPerPatch(variable),
      index: decorations.get("Index") ?? 0,
      capture:
        buffer === undefined || offset === undefined
          ? undefined
          : { stream: decorations.get("Stream") ?? 0, buffer, stride, offset },
    });
  }

  function walk(name: string, type: Type, decorations: Decorations, member?: number): void {
    const builtIn = decorations.get("BuiltIn");
    if (leafCount(type) === 0) return;
    if (builtIn !== undefined) {
      for (const [index, leaf] of leafTypes(type).entries()) {
        if (wordCount(leaf) > 1) malformed(`the built-in ${name} has 64 bits`);
        add(name, leaf, { builtIn: enumerantName("BuiltIn", builtIn), index }, decorations, member);
      }
    } else if (type.kind === "struct") {
      const isBlock = type.decorations.has("Block");
      for (const [i, part] of type.members.entries()) {
        location = part.decorations.get("Location") ?? location;
        if (isBlock) captureOffset = part.decorations.get("Offset");
        const inherited = new Map([...decorations, ...part.decorations]);
        walk(`${name}.${part.name || i}`, part.type, inherited, type === pointee ? i : member);
      }
    } else if (type.kind === "array" || type.kind === "matrix") {
      for (let i = 0; i < type.length; i++) walk(`${name}[${i}]`, type.element, decorations, member);
    } else {
      if (location === undefined) malformed(`${name} has neither a Location nor a BuiltIn decoration`);
      let word = decorations.get("Component") ?? 0;
      if (word > 0 && word + wordCount(type) > 4)
        malformed(`${name} does not fit in its location at component ${word}`);
      for (const leaf of leafTypes(type)) {
        checkLimit(`the location of ${name}`, location + (word >> 2), MAX_LOCATION);
        add(name, leaf, { location: location + (word >> 2), component: word & 3 }, decorations, member);
        word += wordCount(leaf);
      }
      location += Math.ceil(word / 4);
    }
  }

  walk(variableName, pointee, variable.decorations);
  return leaves;
}

/** The places of a leaf's one or two words. */
export function wordPlaces({ place, scalar }: InterfaceLeaf): InterfaceLeaf["place"][] {
  return scalar.bits === 64 && "location" in place ? [place, { ...place, component: place.component + 1 }] : [place];
}

/** Whether a variable goes from a task shader to its mesh shaders. In the NV form that is an input or output block. */
export function isPayload({ type: { storage, pointee }, decorations }: GlobalVariable): boolean {
  const members = pointee.kind === "struct" ? pointee.members : [];
  return (
    storage === "TaskPayloadWorkgroupEXT" ||
    [decorations, ...members.map((member) => member.decorations)].some((each) => each.has("PerTaskNV"))
  );
}

/** The variable that one element of an arrayed input or output would be. */
export function elementOf(variable: GlobalVariable): GlobalVariable {
  const { type } = variable;
  return type.pointee.kind === "array" ? { ...variable, type: { ...type, pointee: type.pointee.element } } : variable;
}

/** Whether a tessellation shader's input or output is of the whole patch. The levels are, even if they do not say so. */
export function isPerPatch(variable: GlobalVariable): boolean {
  const { pointee } = elementOf(variable).type;
  const members = pointee.kind === "struct" ? pointee.members : [];
  return (
    builtInOf(variable)?.startsWith("TessLevel") ||
    [variable, ...members].some(({ decorations }) => decorations.has("Patch"))
  );
}

/** The name of the built-in that a whole variable is, if it is one. */
export function builtInOf({ decorations }: GlobalVariable): string | undefined {
  const builtIn = decorations.get("BuiltIn");
  return builtIn === undefined ? undefined : enumerantName("BuiltIn", builtIn);
}

const ARRAYED_STORAGE: Partial<Record<Stage, readonly string[]>> = {
  tessellation_control: ["Input", "Output"],
  tessellation_evaluation: ["Input"],
  geometry: ["Input"],
};

/** Whether an input or output has an element for each vertex or primitive, which takes no locations of its own. */
export function isArrayed(stage: Stage | undefined, variable: GlobalVariable): boolean {
  const { storage, pointee } = variable.type;
  if (stage === "mesh") return storage === "Output";
  const mayBe = stage !== undefined && ARRAYED_STORAGE[stage]?.includes(storage) === true;
  return mayBe && pointee.kind === "array" && !isPerPatch(variable);
}
