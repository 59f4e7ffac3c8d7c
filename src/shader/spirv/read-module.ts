import { enumerantName } from "../../vulkan/spirv/grammar.ts";
import { requireCapability, requireExtension } from "./features.ts";
import { type Instruction, instructionsOf, nativeWords, PRINTF_SET, stringOperand } from "./instructions.ts";
import { type Block, type GlobalVariable, type SpirvFunction, SpirvModule } from "./module.ts";
import { readConstant } from "./read-constant.ts";
import { declareAddress, readType } from "./read-type.ts";
import { checkLimit, malformed, unsupported } from "./spirv-errors.ts";
import { isAddress } from "./types.ts";

const MAX_MODULE_WORDS = 1 << 22;
const MAX_CONSTANT_LEAVES = 1 << 22;

/** HLSL and Slang, as `OpSource` numbers them. That can be stripped, unlike the header's number for DXC or slangc. */
const ROW_VECTOR_LANGUAGES = [5, 11];
const ROW_VECTOR_COMPILERS = [14, 40];

const WITHOUT_EFFECT = /^(Nop|Line|NoLine|String|Source|SourceContinued|SourceExtension|ModuleProcessed)$/;
const TERMINATORS =
  /^(Branch|BranchConditional|Switch|Return|ReturnValue|Kill|TerminateInvocation|IgnoreIntersectionKHR|TerminateRayKHR|EmitMeshTasksEXT|Unreachable)$/;

/** Reads a module that is in this machine's byte order, settling its specialization constants. */
export function readModule(words: Uint32Array, specialization: ReadonlyMap<number, number>): SpirvModule {
  checkLimit("the number of words in a SPIR-V module", words.length, MAX_MODULE_WORDS);
  const module = new SpirvModule();
  module.hasRowVectors = ROW_VECTOR_COMPILERS.includes(words[2] >>> 16);
  let openFunction: Instruction[] | undefined;
  let constantLeaves = 0;
  for (const instruction of instructionsOf(words)) {
    const { name, id, operands } = instruction;
    if (name === "Source" && ROW_VECTOR_LANGUAGES.includes(operands[0])) module.hasRowVectors = true;
    if (WITHOUT_EFFECT.test(name)) continue;
    const set = /^ExtInst(WithForwardRefsKHR)?$/.test(name) ? module.imports.get(operands[0]) : undefined;
    if (set === PRINTF_SET && operands[1] === 1) openFunction?.push({ ...instruction, name: "DebugPrintf", type: 0 });
    if (set?.startsWith("NonSemantic.")) continue;
    if (module.definitions.has(id)) malformed(`%${id} is defined twice`);
    if (id) module.definitions.set(id, instruction);
    if (/^(Spec)?Constant|^Undef$/.test(name)) {
      const constant = readConstant(module, instruction, specialization);
      constantLeaves += constant.bits.length;
      checkLimit("the number of scalars in all constants", constantLeaves, MAX_CONSTANT_LEAVES);
      module.constants.set(id, constant);
    } else if (openFunction && name === "FunctionEnd") {
      module.functions.set(openFunction[0].id, readFunction(module, openFunction));
      openFunction = undefined;
    } else if (openFunction) openFunction.push(instruction);
    else if (name === "Function") openFunction = [instruction];
    else if (name === "TypeForwardPointer") declareAddress(module, operands[0]);
    else if (name.startsWith("Type")) module.types.set(id, readType(module, instruction));
    else if (!module.annotations.read(instruction)) readDeclaration(module, instruction);
  }
  if (openFunction) malformed("the last function has no OpFunctionEnd");
  return module;
}

function readDeclaration(module: SpirvModule, instruction: Instruction): void {
  const { name, id, operands } = instruction;
  switch (name) {
    case "Capability": {
      const capability = enumerantName("Capability", operands[0]);
      if (capability === "Geometry") module.declaresGeometry = true;
      else requireCapability(capability);
      break;
    }
    case "Extension":
      requireExtension(stringOperand(instruction, 0).text);
      break;
    case "ExtInstImport": {
      const set = stringOperand(instruction, 0).text;
      if (set !== "GLSL.std.450" && !set.startsWith("NonSemantic.")) unsupported(`the instruction set ${set}`);
      module.imports.set(id, set);
      break;
    }
    case "MemoryModel": {
      const model = enumerantName("AddressingModel", operands[0]);
      if (model !== "Logical" && model !== "PhysicalStorageBuffer64") unsupported(`the addressing model ${model}`);
      break;
    }
    case "EntryPoint": {
      const { text, next } = stringOperand(instruction, 2);
      const model = enumerantName("ExecutionModel", operands[0]);
      // A fragment shader declares this capability only to read PrimitiveId or Layer.
      if (module.declaresGeometry && model !== "Fragment") requireCapability("Geometry");
      module.entryPoints.push({ name: text, model, function: operands[1], interface: operands.slice(next) });
      break;
    }
    case "ExecutionMode":
    case "ExecutionModeId":
      module.executionModes.push(instruction);
      break;
    case "Variable":
      module.variables.set(id, readVariable(module, instruction));
      break;
    default:
      malformed(`Op${name} stands outside a function`);
  }
}

function readVariable({ annotations, types }: SpirvModule, instruction: Instruction): GlobalVariable {
  const { id, operands } = instruction;
  const type = types.get(instruction.type);
  if (type?.kind !== "pointer" || type.storage !== enumerantName("StorageClass", operands[0])) {
    malformed(`the type of the variable %${id} is not a pointer of its storage class`);
  }
  if (isAddress(type)) malformed(`the variable %${id} cannot lie at a device address`);
  const decorations = annotations.decorationsOf(id);
  return { id, name: annotations.nameOf(id), type, decorations, initializer: operands[1] };
}

function readFunction(module: SpirvModule, [header, ...instructions]: readonly Instruction[]): SpirvFunction {
  const parameters: Instruction[] = [];
  const blocks = new Map<number, Block>();
  let open: { label: number; phis: Instruction[]; body: Instruction[]; merge?: Instruction } | undefined;
  for (const instruction of instructions) {
    const { name } = instruction;
    if (!open) {
      if (name === "Label") open = { label: instruction.id, phis: [], body: [] };
      else if (name === "FunctionParameter" && blocks.size === 0) parameters.push(instruction);
      else malformed(`Op${name} stands outside a block`);
    } else if (TERMINATORS.test(name)) {
      blocks.set(open.label, { ...open, terminator: instruction });
      open = undefined;
    } else if (open.merge || name === "Label") malformed(`the block %${open.label} does not end in a branch`);
    else if (name === "SelectionMerge" || name === "LoopMerge") open.merge = instruction;
    else (name === "Phi" ? open.phis : open.body).push(instruction);
  }
  if (open) malformed(`the block %${open.label} does not end in a branch`);
  const [entry] = blocks.values();
  if (!entry) malformed(`the function %${header.id} has no body`);
  return { id: header.id, result: module.type(header.type), parameters, entry, blocks };
}

/** What can be specialized. It reads no more than that takes, since the rest may be valid only once it has been. */
export function readSpecializationConstants(words: Uint32Array): SpirvModule["specializationConstants"] {
  const module = new SpirvModule();
  for (const instruction of instructionsOf(nativeWords(words))) {
    const { name, id } = instruction;
    if (name === "Function") break;
    if (name === "Capability") readDeclaration(module, instruction);
    else if (/^Type(Bool|Int|Float)$/.test(name)) module.types.set(id, readType(module, instruction));
    else if (/^SpecConstant(True|False)?$/.test(name)) readConstant(module, instruction, new Map());
    else module.annotations.read(instruction);
  }
  return module.specializationConstants;
}
