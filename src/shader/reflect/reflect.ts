import { LIMITS } from "../../vulkan/limits.ts";
import { enumerantName, SUBGROUP_SCOPE } from "../../vulkan/spirv/grammar.ts";
import type { Stage } from "../../vulkan/stages.ts";
import { stageOfModel } from "../../vulkan/stages.ts";
import type { Triple } from "../../vulkan/state.ts";
import type { CapturedWord, InterfaceSlot, Reflection } from "../shader.ts";
import { requireBuiltIn } from "../spirv/features.ts";
import type { Instruction } from "../spirv/instructions.ts";
import type { EntryPoint, SpirvModule } from "../spirv/module.ts";
import { checkLimit, malformed, unsupported } from "../spirv/spirv-errors.ts";
import { isAddress, isShared, wordCount } from "../spirv/types.ts";
import { atomicFeatures, isOrderSensitive } from "./atomics.ts";
import { referencedBlock, variableBlock, workgroupLayout } from "./block-layout.ts";
import { descriptorSlot, isDescriptor } from "./descriptor-slot.ts";
import { derivesAfterDiscard } from "./discards.ts";
import { imageUses, interpolationOffsets } from "./image-uses.ts";
import {
  elementOf,
  type InterfaceLeaf,
  interfaceLeaves,
  isArrayed,
  isPayload,
  wordPlaces,
} from "./interface-leaves.ts";
import { sharesInOrder } from "./shared-order.ts";
import type { Usage } from "./usage.ts";

const WORKGROUP_SIZE_BUILT_IN = 25;

/** Those that are obeyed, that only promise something, or that ask for what is done anyway. */
const EXECUTION_MODES =
  /^(OriginUpperLeft|EarlyFragmentTests|Xfb|Invocations|Input(Points|Lines|LinesAdjacency|TrianglesAdjacency)|Output(Line|Triangle)Strip|Triangles|Quads|Isolines|Spacing\w+|VertexOrderCc?w|PointMode|Depth(Replacing|Greater|Less|Unchanged)|LocalSize(Id)?|Output(Vertices|Points|LinesNV|TrianglesNV|PrimitivesNV)|DenormPreserve|SignedZeroInfNanPreserve|RoundingModeRTE|SubgroupUniformControlFlowKHR|MaximallyReconvergesKHR|QuadDerivativesKHR|RequireFullQuadsKHR|FPFastMathDefault|DerivativeGroup(Quads|Linear)NV|(Pixel|Sample)Interlock(Ordered|Unordered)EXT)$/;

type UsedLeaf = InterfaceLeaf & { readonly used: boolean };

/** Works out what an entry point needs and gives. */
export function reflect(module: SpirvModule, entryPoint: EntryPoint, usage: Usage): Reflection {
  const modes = executionModes(module, entryPoint);
  const stage = stageOfModel(entryPoint.model);
  const inputs = leavesOf(usage, "Input", stage);
  const outputs = leavesOf(usage, "Output", stage);
  const builtInInputs = builtIns(inputs, `${entryPoint.model} input`);
  const variables = [...module.variables.values()];
  const pushBlocks = variables.filter(({ type }) => type.storage === "PushConstant");
  const pushBlock = pushBlocks.find(({ id }) => usage.ids.has(id)) ?? pushBlocks.at(0);
  const has = (pattern: RegExp) => usage.instructions.some(({ name }) => pattern.test(name));
  const shared = usage.instructions.filter((instruction) => reachesSharedMemory(module, instruction));
  const addressTypes = [...module.types.values()].filter(isAddress);
  const usesBuffers = addressTypes.length > 0;
  const discards = has(/^(Kill|TerminateInvocation|DemoteToHelperInvocation)$/);
  const usesSubgroups =
    has(/^(GroupNonUniform|Subgroup)/) || [...builtInInputs.keys()].some((name) => /Subgroup/.test(name));
  return {
    inputs: slots(inputs),
    outputs: slots(outputs),
    builtInInputs,
    builtInOutputs: builtIns(outputs, `${entryPoint.model} output`),
    descriptors: variables.filter(isDescriptor).map((variable) => descriptorSlot(variable, usage.ids.has(variable.id))),
    imageUses: imageUses(module, entryPoint.function, variables.filter(isDescriptor)),
    interpolationOffsets: interpolationOffsets(module, usage.instructions),
    pushConstants: pushBlock && variableBlock(pushBlock.name, pushBlock.type.pointee),
    referencedBlocks: addressTypes.flatMap(referencedBlock),
    captures: modes.has("Xfb") ? outputs.flatMap(captures) : [],
    specializationConstants: module.specializationConstants,
    workgroupSize:
      stage === "compute" || stage === "task" || stage === "mesh" ? workgroupSize(module, modes) : [1, 1, 1],
    workgroupBytes: workgroupLayout(usage.variables).bytes,
    modes,
    earlyFragmentTests: modes.has("EarlyFragmentTests"),
    perSample:
      builtInInputs.has("SampleId") ||
      builtInInputs.has("SamplePosition") ||
      inputs.some(({ used, sampling }) => used && sampling === "sample"),
    readsCoverage:
      builtInInputs.has("SampleMask") ||
      inputs.some(({ used, sampling }) => used && sampling === "centroid") ||
      usage.instructions.some((instruction) => extendedName(instruction) === "InterpolateAtCentroid"),
    discards,
    keepsHelpers: discards && !usesSubgroups && derivesAfterDiscard(module, entryPoint.function),
    writesMemory: has(/^ImageWrite$/) || shared.some(({ name }) => name !== "AtomicLoad"),
    orderSensitive: isOrderSensitive(module, shared, usage),
    sharesInOrder: sharesInOrder(module, entryPoint.function),
    synchronizes: usage.instructions.some(
      ({ name, operands }) => name === "ControlBarrier" && module.integer(operands[0]) < SUBGROUP_SCOPE,
    ),
    usesAddresses: usesBuffers || has(/^ConvertUToAccelerationStructure/),
    features: [...(usesBuffers ? (["bufferDeviceAddress"] as const) : []), ...atomicFeatures(module, usage)],
    usesSubgroups,
  };
}

function executionModes(module: SpirvModule, entryPoint: EntryPoint): Map<string, readonly number[]> {
  const modes = new Map<string, readonly number[]>();
  for (const { operands } of module.executionModes) {
    if (operands[0] !== entryPoint.function) continue;
    const name = enumerantName("ExecutionMode", operands[1]);
    if (!EXECUTION_MODES.test(name)) unsupported(`the execution mode ${name}`);
    modes.set(name, operands.slice(2));
  }
  return modes;
}

function workgroupSize(module: SpirvModule, modes: ReadonlyMap<string, readonly number[]>): Triple {
  let size = modes.get("LocalSize") ?? modes.get("LocalSizeId")?.map((id) => module.integer(id));
  for (const [id, { bits }] of module.constants) {
    if (module.annotations.decorationsOf(id).get("BuiltIn") === WORKGROUP_SIZE_BUILT_IN) size = bits.map(Number);
  }
  if (size?.length !== 3 || size.includes(0))
    malformed("a compute shader needs a workgroup size of at least 1 × 1 × 1");
  const [x, y, z] = size;
  checkLimit(`a workgroup of ${x} × ${y} × ${z} invocations`, x * y * z, LIMITS.maxComputeWorkGroupInvocations);
  return [x, y, z];
}

function leavesOf(usage: Usage, storage: string, stage?: Stage): UsedLeaf[] {
  return usage.interface
    .filter((variable) => variable.type.storage === storage && !isPayload(variable))
    .flatMap((variable) =>
      interfaceLeaves(isArrayed(stage, variable) ? elementOf(variable) : variable).map((leaf) => ({
        ...leaf,
        used: leaf.member === undefined ? usage.ids.has(variable.id) : usage.usesMember(variable, leaf.member),
      })),
    );
}

function builtIns(leaves: readonly UsedLeaf[], role: string): Map<string, number> {
  const words = new Map<string, number>();
  for (const { place, used } of leaves) if (used && "builtIn" in place) words.set(place.builtIn, place.index + 1);
  for (const [name, count] of words) requireBuiltIn(role, name, count);
  return words;
}

/** Joins the leaves of one vector that share a location. */
function slots(leaves: readonly UsedLeaf[]): InterfaceSlot[] {
  const joined: InterfaceSlot[] = [];
  for (const { name, place, scalar, interpolation, index, perPatch, used } of leaves) {
    if (!("location" in place)) continue;
    const last = joined.at(-1);
    const components = wordCount(scalar);
    if (
      last?.name === name &&
      last.location === place.location &&
      last.component + last.components === place.component
    ) {
      joined[joined.length - 1] = { ...last, components: last.components + components };
    } else
      joined.push({ name, ...place, components, scalar, interpolation, index, ...(perPatch && { perPatch }), used });
  }
  return joined;
}

function captures(leaf: InterfaceLeaf): CapturedWord[] {
  const { capture } = leaf;
  return capture ? wordPlaces(leaf).map((from, i) => ({ ...capture, offset: capture.offset + 4 * i, from })) : [];
}

function extendedName({ name, operands }: Instruction): string {
  return name === "ExtInst" ? enumerantName("GLSL.std.450", operands[1]) : "";
}

/** Whether an instruction is a store or an atomic on memory that other workgroups see. */
function reachesSharedMemory(module: SpirvModule, instruction: Instruction): boolean {
  const { name, operands } = instruction;
  const splits = /^(Modf|Frexp)$/.test(extendedName(instruction));
  if (!splits && name !== "Store" && name !== "CopyMemory" && !name.startsWith("Atomic")) return false;
  const target = module.typeOf(operands[splits ? 3 : 0]);
  return target.kind === "pointer" && isShared(target.storage);
}
