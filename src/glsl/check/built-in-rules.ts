// What the signatures of built-in functions cannot say about their arguments.
import { IMAGE_FORMATS } from "../built-ins/layout-table.ts";
import { type Expression, type ExpressionOf, isQualified, rootOf, variableOf } from "../language/tree.ts";
import { type Image, isScalar, type Scalar } from "../language/types.ts";
import { checkWritable } from "./access.ts";
import type { Context } from "./context.ts";

type Call = ExpressionOf<"builtIn">;

const [ACQUIRE, RELEASE, ACQUIRE_RELEASE, MAKE_AVAILABLE, MAKE_VISIBLE, VOLATILE] = [2, 4, 8, 0x2000, 0x4000, 0x8000];
const ORDERS = ACQUIRE | RELEASE | ACQUIRE_RELEASE;
const STORAGE_CLASSES = 0x1940;
const OUTPUT_MEMORY = 0x1000;
const QUEUE_FAMILY = 5;

/** The argument of a call that has a role. */
export const argumentFor = ({ overload, operands }: Call, role: string): Expression | undefined =>
  operands[overload.parameters.findIndex((parameter) => parameter.role === role)];

const numberOf = (expression?: Expression) =>
  expression?.kind === "constant" ? Number(expression.value?.[0]) : undefined;

export function checkBuiltInCall(context: Context, call: Call): void {
  const { overload, operands, at } = call;
  const { name, instruction, parameters } = overload;
  parameters.forEach(({ role, isConstant }, i) => {
    const operand = operands[i];
    const mayVary = role === "offset" && context.language.has("EXT_texture_offset_non_const");
    if (isConstant && !operand.value && !mayVary) {
      context.report[name.startsWith("sparse") && role === "offset" ? "pedantic" : "fail"](
        operand.at,
        `argument ${i + 1} of ${name}${role ? `, its ${role},` : ""} must be a constant expression`,
      );
    }
    if (role) checkRole(context, call, role, operand);
  });
  if (instruction === "atomic") checkAtomic(context, call);
  else if (name.startsWith("interpolateAt")) checkInterpolant(context, operands[0]);
  else if (name.startsWith("subgroup") && operands[0]?.type.kind === "numeric") {
    const { family, bits } = operands[0].type.scalar;
    const type = `${family === "float" ? "float" : "int"}${bits}`;
    if (bits !== 32 && type !== "float64") {
      context.language.require(`EXT_shader_subgroup_extended_types_${type}`, at, `${name} of ${operands[0].type.name}`);
    }
  } else if (/^(dFd|fwidth)/.test(name) || instruction === "lod") requireDerivatives(context, call);
  else if ((name === "barrier" && context.language.stage === "tessellation_control") || name.endsWith("InterlockARB")) {
    const state = context.function;
    if (state?.self?.name !== "main" || state.inside.length > 0 || state.hasReturned) {
      context.report.error(at, `here ${name}() must stand in main, outside all control flow and before any return`);
    }
    if (name !== "barrier") context.claimUnique(`call of ${name}`, at);
  }
}

function requireDerivatives(context: Context, { at }: Call): void {
  const { language } = context;
  if (language.stage === "fragment") return;
  const needs = "KHR_compute_shader_derivatives NV_compute_shader_derivatives";
  if (language.require(needs, at, `${at.text} outside a fragment shader`)) context.firstDerivative ??= at;
}

function checkRole(context: Context, call: Call, role: string, operand: Expression): void {
  const { report, language } = context;
  const number = numberOf(operand);
  switch (role) {
    case "image":
      checkImage(context, call, operand.type as Image, operand);
      break;
    case "bias":
      requireDerivatives(context, call);
      break;
    case "offset":
      if (call.overload.instruction === "gather") {
        if (!operand.value)
          language.require("400 es320 ARB_gpu_shader5 EXT_gpu_shader5", operand.at, "a variable offset");
      } else if (operand.kind === "constant" && operand.value?.some((leaf) => Number(leaf) < -8 || Number(leaf) > 7)) {
        report.error(operand.at, "a texel offset must be from -8 to 7");
      }
      break;
    case "component":
      if (number === undefined || number < 0 || number > 3)
        report.error(operand.at, "the component must be 0, 1, 2 or 3");
      break;
    case "cluster":
      if (number !== undefined && (number < 1 || number & (number - 1))) {
        report.error(operand.at, `the size of a cluster must be a power of two, not ${number}`);
      }
      break;
    case "rayPayload":
    case "callableData": {
      const isThere = context.globals.some(
        ({ storage, qualifiers }) => storage.startsWith(role) && qualifiers.get("location")?.value === number,
      );
      if (isThere || call.overload.name.endsWith("NV")) break;
      report.error(
        operand.at,
        `no ${role}EXT variable has location ${number ?? "that a specialization constant gives"}`,
      );
      break;
    }
    case "scope":
      language.require("KHR_memory_scope_semantics", call.at, `${call.at.text} with a scope`);
      checkSemantics(context, call);
  }
}

function checkImage(context: Context, { overload, at }: Call, type: Image, image: Expression): void {
  const { report, language } = context;
  const { name, instruction } = overload;
  if (type.use === "texture" && type.dim !== "Buffer") {
    language.require("EXT_samplerless_texture_functions", at, `${name} without a sampler`);
  }
  const reads = instruction === "read" || (instruction === "atomic" && name !== "imageAtomicStore");
  const writes = instruction === "write" || (instruction === "atomic" && name !== "imageAtomicLoad");
  if (reads && isQualified(image, "writeonly")) report.error(image.at, `${name} cannot read a writeonly image`);
  if (writes && isQualified(image, "readonly")) report.error(image.at, `${name} cannot write a readonly image`);
  if (instruction !== "atomic") return;
  const format = IMAGE_FORMATS.find((each) => isQualified(image, each));
  if (format ? /^r(32|64)/.test(format) : variableOf(image)?.storage === "local") return;
  report[format && name.endsWith("Exchange") ? "pedantic" : "error"](
    image.at,
    `${name} needs an image of the format r32i, r32ui, r32f, r64i or r64ui`,
  );
}

function atomicNeeds({ family, bits }: Scalar, name: string): string {
  if (family !== "float")
    return bits === 64 && !name.startsWith("image") ? "EXT_shader_atomic_int64 KHR_memory_scope_semantics" : "";
  if (bits === 16 || /M(in|ax)$/.test(name)) return "EXT_shader_atomic_float2";
  return name === "imageAtomicExchange" ? "" : "EXT_shader_atomic_float";
}

function checkAtomic(context: Context, { overload, operands: [target], at }: Call): void {
  const { type } = target;
  const scalar = type.kind === "image" || isScalar(type) ? type.scalar : undefined;
  if (scalar) context.language.require(atomicNeeds(scalar, overload.name), at, `${overload.name} of ${scalar.name}`);
  if (type.kind === "image") return;
  const storage = rootOf(target).kind === "dereference" ? "buffer" : variableOf(target)?.storage;
  if (storage !== "buffer" && storage !== "shared" && storage !== "taskPayloadShared") {
    context.report.fail(
      target.at,
      `${overload.name} works only on a member of a buffer block, or on a shared variable`,
    );
  }
  if (overload.name !== "atomicLoad") checkWritable(context, target, at);
}

function checkInterpolant({ report, language }: Context, operand: Expression): void {
  const isPart = operand.kind === "swizzle" || (operand.kind === "index" && operand.base.type.kind === "numeric");
  let isField = false;
  for (let part = operand; "base" in part; part = part.base) {
    isField ||= part.kind === "member" && part.base.type.kind === "struct" && !part.base.type.isBlock;
  }
  if (variableOf(operand)?.storage !== "in") report.fail(operand.at, "only an input can be interpolated");
  if (isPart) language.require("440", operand.at, "interpolating part of a vector");
  if (isField && language.es)
    report.pedantic(operand.at, "a member of a struct cannot be interpolated", { help: "make it an input of its own" });
}

function checkSemantics(context: Context, call: Call): void {
  const [scope, storage = 0, semantics = 0, storage2 = 0, semantics2 = 0] = [
    "scope",
    "storage",
    "semantics",
    "storageIfUnequal",
    "semanticsIfUnequal",
  ].map((role) => numberOf(argumentFor(call, role)));
  const { name } = call.overload;
  const order = semantics & ORDERS;
  const isBarrier = name.endsWith("Barrier");
  const flags = ORDERS | MAKE_AVAILABLE | MAKE_VISIBLE | VOLATILE;
  const several = (bits: number) => (bits & (bits - 1)) !== 0;
  const rules: [isBroken: unknown, message: string][] = [
    [(semantics | semantics2) & ~flags, "its semantics must be made of gl_Semantics… constants"],
    [(storage | storage2) & ~STORAGE_CLASSES, "its storage must be made of gl_StorageSemantics… constants"],
    [name.endsWith("Store") && order & ~RELEASE, "a store cannot acquire"],
    [name.endsWith("Load") && order & ~ACQUIRE, "a load cannot release"],
    [several(order) || several(semantics2 & ORDERS), "it takes only one of Acquire, Release and AcquireRelease"],
    [name === "memoryBarrier" && !order, "it needs one of Acquire, Release and AcquireRelease"],
    [isBarrier && order && !storage, "it needs some storage to order"],
    [semantics2 & (RELEASE | ACQUIRE_RELEASE), "it cannot release when the values are unequal"],
    [semantics & MAKE_AVAILABLE && !(order & ~ACQUIRE), "MakeAvailable needs Release or AcquireRelease"],
    [semantics & MAKE_VISIBLE && !(order & ~RELEASE), "MakeVisible needs Acquire or AcquireRelease"],
    [isBarrier && semantics & VOLATILE, "a barrier cannot be volatile"],
    [
      name.endsWith("CompSwap") && (semantics ^ semantics2) & VOLATILE,
      "both or neither of its semantics must be volatile",
    ],
  ];
  const broken = rules.find(([isBroken]) => isBroken);
  if (broken) context.report.error(call.at, `${name} has the wrong semantics: ${broken[1]}`);
  if (scope === QUEUE_FAMILY || (semantics | semantics2) & flags & ~ORDERS || (storage | storage2) & OUTPUT_MEMORY) {
    context.language.pragmas.add("use_vulkan_memory_model");
  }
}
