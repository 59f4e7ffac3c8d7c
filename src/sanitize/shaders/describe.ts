// A cause in words.
import type { Note, Span } from "../../base/diagnostic.ts";
import { counted } from "../../base/quantities.ts";
import type { FindingKind } from "../../report/report.ts";
import { parsedShader } from "../../shader/create-shader.ts";
import { Names } from "../../shader/debug/names.ts";
import { positionOf } from "../../shader/debug/positions.ts";
import type { Shader } from "../../shader/shader.ts";
import { type Instruction, idOperands } from "../../shader/spirv/instructions.ts";
import type { SpirvModule } from "../../shader/spirv/module.ts";
import { isComposite, partCount, partOf } from "../../shader/spirv/types.ts";
import { MEMORY_HELP } from "../finding.ts";
import { type Cause, INDEX_BIAS, MAX_DETAIL, outputLeaves, Sites } from "./causes.ts";
import { nameOf } from "./instrument.ts";
import { UNKNOWN_ACCESS } from "./races.ts";

export interface Description {
  readonly kind: FindingKind;
  readonly message: string;
  readonly at?: Span;
  readonly notes?: readonly Note[];
  readonly help: string;
}

const OPERATORS: readonly (readonly [RegExp, string])[] = [
  [/^[FSU]Div$/, "a division"],
  [/^FMod$/, "mod()"],
  [/^[FSU](Mod|Rem)$/, "a remainder"],
  [/^F(Add|Sub|Mul|Negate)$|Times/, "arithmetic"],
  [/^Store$/, "a constant expression"],
  [/Convert/, "a conversion"],
  [/^MatrixInverse$/, "inverse()"],
  [/^DPdx/, "dFdx()"],
  [/^DPdy/, "dFdy()"],
  [/^Fwidth/, "fwidth()"],
  [/^ImageQueryLod$/, "textureQueryLod()"],
  [/^Image.*Sample/, "texture()"],
];

const operationName = (name: string) =>
  OPERATORS.find(([pattern]) => pattern.test(name))?.[1] ?? `${name.replace(/^F(?=[A-Z])/, "").toLowerCase()}()`;

const NOT_FINITE_HELP: Readonly<Record<string, string>> = {
  Normalize: "a vector of length 0 has no direction: test for it first",
  FDiv: "test the divisor first, or keep it from 0",
  Sqrt: "keep the operand from being negative, as with max(x, 0.0)",
  Pow: "keep the base from being negative, as with max(x, 0.0)",
  Asin: "clamp the operand to between -1 and 1",
  Acos: "clamp the operand to between -1 and 1",
};

const VARIABLE_HELP = "give the variable a value before this line, on every way to it";
const UNWRITTEN_HELP: Readonly<Record<string, string>> = {
  Function: VARIABLE_HELP,
  Private: VARIABLE_HELP,
  Output: VARIABLE_HELP,
  Workgroup: "shared memory starts with anything in it: write it, then call barrier()",
  PushConstant: "give it with pushConstants before the command",
};

/** Such as `lights[…].color`, without the indices at its end. */
function pathOf(shader: Shader, id: number): string {
  const definition = parsedShader(shader).module.definitions.get(id);
  if (definition?.name === "Image" || definition?.name === "SampledImage")
    return pathOf(shader, definition.operands[0]);
  return new Names(shader).path(id).replace(/(\[…\])+$/, "");
}

/** The lengths of the arrays, matrices and vectors that an instruction indexes with what may be out of range. */
function indexedLengths(module: SpirvModule, { name, operands: [base, ...indices] }: Instruction): number[] {
  const whole = module.typeOf(base);
  if (whole.kind !== "pointer") return isComposite(whole) ? [partCount(whole)] : [];
  let type = whole.pointee;
  return indices.slice(Number(name.includes("Ptr"))).flatMap((index) => {
    if (!isComposite(type)) return [];
    const [length, known] = [partCount(type), module.constants.has(index) ? module.integer(index) : undefined];
    type = type.kind === "struct" ? partOf(type, known ?? 0).type : type.element;
    return length > 0 && !(known !== undefined && known < length) ? length : [];
  });
}

const verbOf = ({ name }: Instruction) =>
  /Store|Write|CopyMemory/.test(name)
    ? "write to"
    : /^Atomic|TexelPointer/.test(name)
      ? "atomic operation on"
      : "read of";

export function describeCause(shader: Shader, { kind, site, detail }: Cause): Description {
  const parsed = parsedShader(shader);
  const { module } = parsed;
  const sites = new Sites(parsed);
  const placeOf = (instruction?: Instruction) =>
    (instruction && positionOf(shader, instruction.offset)?.at) ?? shader.at;
  if (kind === "unwrittenOutput") {
    const [variable, { name, place }] = outputLeaves(shader.stage, parsed)[site];
    const isWrite = (each: Instruction) => idOperands(each)[0] === variable.id;
    const what =
      "builtIn" in place ? "a built-in output, such as the position," : `the output "${variable.name || name}"`;
    return {
      kind: "never-written",
      message: `${what} is used, but some or all of it was never written`,
      at: placeOf(sites.all.findLast(isWrite) ?? sites.all.findLast(({ name }) => name === "Return")),
      help: "write every component, on every way through the shader",
    };
  }
  const instruction = sites.all.at(site) ?? sites.all[0];
  const name = nameOf(module, instruction) ?? "";
  const at = placeOf(instruction);
  const path =
    /^Image|Chain$|^Load|^Store|^Atomic|^CopyMemory/.test(instruction.name) && pathOf(shader, instruction.operands[0]);
  const target = path && !/^%\d+$/.test(path) ? `"${path}"` : "a variable without a name (such as an out parameter)";
  const access = `${verbOf(instruction)} ${target}`;
  switch (kind) {
    case "index": {
      const index = detail < MAX_DETAIL ? `index ${detail - INDEX_BIAS}` : "an index";
      const lengths = indexedLengths(module, instruction);
      const room = lengths.length === 1 ? `, which has ${counted(lengths[0], "element")}` : "";
      const message = `${index} is out of bounds of ${path ? target : "a vector"}${room}`;
      return { kind: "out-of-bounds", message, at, help: "test the index first, or clamp it" };
    }
    case "outside": {
      const far =
        detail < MAX_DETAIL ? `${counted(detail, "byte")} past the end` : "far past the end, or before the start,";
      const how = name.startsWith("Image") ? "the texel is outside the image" : `it reaches ${far} of what is bound`;
      return {
        kind: "out-of-bounds",
        message: `a ${access} is out of bounds: ${how}`.replace("a a", "an a"),
        at,
        help: "test the index against the size first",
      };
    }
    case "unwritten": {
      const type = module.typeOf(instruction.operands[0]);
      const storage = type.kind === "pointer" ? type.storage : "Image";
      const help = UNWRITTEN_HELP[storage] ?? MEMORY_HELP;
      return { kind: "never-written", message: `${target} is read uninitialized: it was never written`, at, help };
    }
    case "raceWithRead":
    case "raceWithWrite": {
      const other = detail === UNKNOWN_ACCESS ? undefined : sites.accesses[detail];
      const type = module.typeOf(instruction.operands[0]);
      const isShared = type.kind === "pointer" && type.storage === "Workgroup";
      const deed = kind === "raceWithRead" ? "reads" : "writes";
      return {
        kind: "race",
        message: `data race: this ${access} has no barrier between it and another invocation that ${deed} the same place`,
        at,
        notes: other && other !== instruction ? [{ message: `the other ${deed} here`, at: placeOf(other) }] : [],
        help: isShared
          ? "call barrier() between the two, or use atomics"
          : "give each invocation a place of its own, or use atomics; barrier() orders only those of one workgroup",
      };
    }
    case "divergent":
    case "afterDiscard": {
      const where = kind === "divergent" ? "in divergent (non-uniform) control flow" : "after a divergent discard";
      return {
        kind: "divergence",
        message: `${operationName(name)} takes a derivative ${where}: not all pixels of the quad get here`,
        at,
        help: `move it before the ${kind === "divergent" ? "branch" : "discard, use demote"}, or use textureLod() or textureGrad()`,
      };
    }
    default: {
      const outside = name === "Pow" ? "of a negative base" : /^A/.test(name) ? "of a number beyond ±1" : undefined;
      const undefinedResult = outside
        ? `${outside} is undefined, and a NaN on most GPUs`
        : "of integers by zero is undefined";
      const what =
        kind === "domain" ? undefinedResult : `gives ${detail ? "a NaN" : "an infinity"} from finite numbers`;
      const help =
        NOT_FINITE_HELP[name.replace(/^[SU](Div|Mod|Rem)$/, "FDiv")] ??
        "keep the operands within the range for which the result is finite";
      return { kind: "not-finite", message: `${operationName(name)} ${what}`, at, help };
    }
  }
}
