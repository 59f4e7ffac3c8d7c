// What a trace records of each instruction. The kernel's writer and the host's reader both go by it.
import { parsedShader } from "../../shader/create-shader.ts";
import { dynamicIndices, isAccessChain, memberName, Names } from "../../shader/debug/names.ts";
import { debugInfoOf } from "../../shader/debug/positions.ts";
import { isData, MOST_SCALARS } from "../../shader/debug/values.ts";
import { isArrayed } from "../../shader/reflect/interface-leaves.ts";
import type { Shader } from "../../shader/shader.ts";
import type { Instruction } from "../../shader/spirv/instructions.ts";
import type { Block, GlobalVariable, SpirvModule } from "../../shader/spirv/module.ts";
import { isAddress, leafCount, type Type } from "../../shader/spirv/types.ts";

/** The instructions whose operands are worth seeing, with their places among those. */
const ACTIONS: Readonly<Record<string, readonly number[]>> = {
  ImageWrite: [1, 2],
  ControlBarrier: [],
  DemoteToHelperInvocation: [],
  EmitVertex: [],
  EmitStreamVertex: [0],
  EndPrimitive: [],
  EndStreamPrimitive: [0],
  SetMeshOutputsEXT: [0, 1],
  EmitMeshTasksEXT: [0, 1, 2],
  TraceRayKHR: [6, 7, 8, 9],
  ExecuteCallableKHR: [0],
  IgnoreIntersectionKHR: [],
  TerminateRayKHR: [],
};

/** Their results cannot be worked out from the invocation's own values. */
const FROM_OUTSIDE =
  /^(DPd|Fwidth|Atomic(?!Store)|GroupNonUniform|Subgroup|ImageQuery|RayQuery(Get|Proceed)|ReportIntersection)/;
const LOOKS_UP = /^Image(Sparse)?(Sample|Gather|DrefGather|Fetch|Read)/;

export type Role =
  | "index"
  | "assign"
  | "read"
  | "call"
  | "result"
  | "lookUp"
  | "action"
  | "condition"
  | "switch"
  | "jump"
  | "return"
  | "discard";

/** The ids whose values an instruction's entry holds. For a pointer it holds what that points at. */
export interface Plan {
  readonly role: Role;
  readonly ids: readonly number[];
}

/** An input or an output; or one member of it, where it is a block of built-ins. */
export interface Port {
  readonly variable: GlobalVariable;
  readonly member?: number;
  readonly name: string;
  readonly type: Type;
}

export class Outline {
  readonly module: SpirvModule;
  readonly names: Names;
  readonly blocks = new Map<number, Block>();
  /** By the block that ends in it. */
  readonly blockOf = new Map<Instruction, Block>();
  /** The labels that a `break` or a `continue` goes to. */
  readonly jumps = new Map<number, "break" | "continue">();
  /** Without lines or variables to go by, every value is shown. */
  readonly byInstruction: boolean;
  readonly #shader: Shader;

  constructor(shader: Shader) {
    const { module, usage } = parsedShader(shader);
    this.#shader = shader;
    this.module = module;
    this.names = new Names(shader);
    for (const block of [...module.functions.values()].flatMap(({ blocks }) => [...blocks.values()])) {
      const { label, merge, terminator } = block;
      this.blocks.set(label, block);
      this.blockOf.set(terminator, block);
      if (merge?.name === "LoopMerge") this.jumps.set(merge.operands[1], "continue");
      if (merge?.name === "LoopMerge" || (merge && terminator.name === "Switch"))
        this.jumps.set(merge.operands[0], "break");
    }
    const hasLocals = usage.instructions.some(({ name, id }) => name === "Variable" && this.names.of(id));
    this.byInstruction = !hasLocals && !debugInfoOf(shader).hasLines;
  }

  ports(storage: "Input" | "Output"): Port[] {
    const { usage } = parsedShader(this.#shader);
    const variables = usage.variables.filter(
      (each) => each.type.storage === storage && !isArrayed(this.#shader.stage, each),
    );
    return variables.flatMap((variable): Port[] => {
      const type = variable.type.pointee;
      const name = this.names.of(variable.id);
      if (type.kind !== "struct" || !(name === "" || type.members[0]?.decorations.has("BuiltIn")))
        return [{ variable, name: name || this.names.label(variable.id), type }];
      const members = type.members.map((each, member) => ({
        variable,
        member,
        name: memberName(type, member),
        type: each.type,
      }));
      return members.filter(({ member }) => usage.usesMember(variable, member));
    });
  }

  /** The type that is logged for an id; undefined if nothing is. */
  loggedType(id: number): Type | undefined {
    const type = this.module.typeOf(id);
    if (type.kind !== "pointer" || isAddress(type)) return leafCount(type) > 0 && isData(type) ? type : undefined;
    const isOwn = type.storage === "Function" || type.storage === "Private";
    return isOwn && leafCount(type.pointee) <= MOST_SCALARS && isData(type.pointee) ? type.pointee : undefined;
  }

  /** Undefined for an instruction that leaves no entry. */
  planOf(instruction: Instruction): Plan | undefined {
    const { name, id, type, operands } = instruction;
    const [first] = operands;
    const plan = (role: Role, ...ids: number[]) => ({ role, ids });
    if (isAccessChain(instruction)) {
      const indices = dynamicIndices(this.module, instruction);
      return indices.length > 0 ? plan("index", ...indices) : undefined;
    }
    if (Object.hasOwn(ACTIONS, name)) return plan("action", ...ACTIONS[name].map((i) => operands[i]));
    if (LOOKS_UP.test(name) && name !== "ImageSparseTexelsResident") return plan("lookUp", id);
    switch (name) {
      case "Store":
      case "AtomicStore":
        return this.#isHidden(first) ? undefined : plan("assign", operands[name === "Store" ? 1 : 3]);
      case "CopyMemory":
        return plan("assign", first);
      case "FunctionCall":
        return plan("call", ...operands.slice(1));
      case "BranchConditional":
        return this.#shortCircuits(instruction) ? undefined : plan("condition", first);
      case "Switch":
        return operands.length > 2 ? plan("switch", first) : undefined;
      case "Branch":
        return this.jumps.has(first) ? plan("jump") : undefined;
      case "Return":
      case "ReturnValue":
        return plan("return", ...operands);
      case "Kill":
      case "TerminateInvocation":
        return plan("discard");
    }
    if (!type || this.module.type(type).kind === "pointer" || !this.loggedType(id)) return undefined;
    if (name === "Load" && this.#isFromOutside(first)) return plan("read", id);
    return this.byInstruction || this.names.of(id) || FROM_OUTSIDE.test(name) ? plan("result", id) : undefined;
  }

  /** A variable that the compiler made for itself. */
  #isHidden(pointer: number): boolean {
    const root = this.names.rootOf(pointer);
    if (this.byInstruction || this.module.definitions.get(root)?.name !== "Variable" || this.module.variables.has(root))
      return false;
    return /^(param(\.var\..*)?|loop_bound|)$/.test(this.names.of(root));
  }

  /** Whether a pointer is to something other than the invocation's own variables and the inputs that are listed. */
  #isFromOutside(pointer: number): boolean {
    const type = this.module.typeOf(pointer);
    if (type.kind !== "pointer" || /^(Function|Private)$/.test(type.storage)) return false;
    const variable = this.module.variables.get(this.names.rootOf(pointer));
    return !/^(In|Out)put$/.test(type.storage) || (variable !== undefined && isArrayed(this.#shader.stage, variable));
  }

  /** Whether a branch is that of `&&` or `||`, whose result another branch or an assignment then shows. */
  #shortCircuits(terminator: Instruction): boolean {
    const { merge } = this.blockOf.get(terminator) ?? {};
    const phis = merge?.name === "SelectionMerge" ? this.blocks.get(merge.operands[0])?.phis : undefined;
    const joinsAtOnce = merge !== undefined && terminator.operands.slice(1, 3).includes(merge.operands[0]);
    return !this.byInstruction && joinsAtOnce && phis?.length === 1 && this.module.type(phis[0].type).kind === "bool";
  }
}
