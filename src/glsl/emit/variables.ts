import { IMAGE_FORMATS } from "../built-ins/layout-table.ts";
import { RAY_STAGES } from "../language/stages.ts";
import type { Storage, Variable } from "../language/tree.ts";
import { contains, innermost, type Qualifiers, scalarsIn } from "../language/types.ts";
import { decoratePrecision, decorateQualified } from "./decorations.ts";
import { enumerant, type Id } from "./module.ts";
import { accessQualifiers, decorateAddresses, newLocal, placeAt } from "./places.ts";
import { type Form, formOfBlock } from "./types.ts";
import type { Place, Writer } from "./writer.ts";

const STORAGE_CLASSES: Readonly<Record<Storage, string>> = {
  local: "Private",
  global: "Private",
  const: "Private",
  in: "Input",
  out: "Output",
  uniform: "Uniform",
  buffer: "StorageBuffer",
  shared: "Workgroup",
  taskPayloadShared: "TaskPayloadWorkgroupEXT",
  rayPayload: "RayPayloadKHR",
  rayPayloadIn: "IncomingRayPayloadKHR",
  hitAttribute: "HitAttributeKHR",
  callableData: "CallableDataKHR",
  callableDataIn: "IncomingCallableDataKHR",
};

/** The capability to keep 8- and 16-bit numbers in a storage class. `@` is their width. */
const NARROW_STORAGE: Readonly<Record<string, string>> = {
  StorageBuffer: "StorageBuffer@BitAccess",
  PhysicalStorageBuffer: "StorageBuffer@BitAccess",
  ShaderRecordBufferKHR: "StorageBuffer@BitAccess",
  Uniform: "UniformAndStorageBuffer@BitAccess",
  PushConstant: "StoragePushConstant@",
  Input: "StorageInputOutput@",
  Output: "StorageInputOutput@",
  Workgroup: "WorkgroupMemoryExplicitLayout@BitAccessKHR",
};

function storageClassOf({ storage, qualifiers, type }: Variable): string {
  if (qualifiers.has("push_constant")) return "PushConstant";
  if (qualifiers.has("shaderRecord")) return "ShaderRecordBufferKHR";
  return storage === "uniform" && contains(type, "opaque") ? "UniformConstant" : STORAGE_CLASSES[storage];
}

/** Declares what it takes to keep the narrow numbers of a value where it is. */
export function allowStorage({ module, types }: Writer, { type, storage, arrangement }: Place): void {
  for (const scalar of scalarsIn(type)) {
    if (scalar.bits >= 32) continue;
    const capability = NARROW_STORAGE[storage]?.replace("@", String(scalar.bits));
    if (!capability || capability === "StorageInputOutput8" || (storage === "Workgroup" && !arrangement))
      types.allowArithmetic(scalar);
    else module.capabilities.add(capability);
  }
}

export function declareGlobal(writer: Writer, variable: Variable, initializer?: Id): Place {
  const { module, types, language, program } = writer;
  const { type, qualifiers, name } = variable;
  const storage = storageClassOf(variable);
  const inner = innermost(type);
  const isBlock = inner.kind === "struct" && inner.isBlock;
  const format = inner.kind === "image" ? IMAGE_FORMATS.find((each) => qualifiers.has(each)) : undefined;
  const form: Form = isBlock ? formOfBlock(inner) : { format };
  const operands = [enumerant("StorageClass", storage), ...(initializer ? [initializer] : [])];
  const id = module.define("Variable", types.pointer(storage, types.id(type, form)), operands);
  if (variable.builtIn?.capability) module.capabilities.add(variable.builtIn.capability);
  module.variables.push(id);
  module.name([id], name);
  if (changesAcrossCalls(writer, variable)) qualifiers.set("volatile", { at: variable.at, value: 1 });
  if (storage === "Private") decoratePrecision(module, [id], qualifiers);
  else decorateQualified(module, language, [id], { ...variable, qualifiers: ownQualifiers(variable, isBlock) });
  decorateAddresses(writer, id, type, qualifiers.has("restrict"));
  if (/^(Uniform(Constant)?|StorageBuffer)$/.test(storage)) {
    module.decorate([id], "DescriptorSet", qualifiers.get("set")?.value ?? 0);
    if (!qualifiers.has("binding")) module.decorate([id], "Binding", 0);
  }
  const [buffer, stream] = [qualifiers.get("xfb_buffer")?.value, qualifiers.get("stream")?.value];
  if (buffer !== undefined) {
    module.decorate([id], "XfbBuffer", buffer);
    module.decorate([id], "XfbStride", program.feedbackStrides.get(buffer) ?? 0);
  }
  if (stream) {
    module.capabilities.add("GeometryStreams");
    module.decorate([id], "Stream", stream);
  }
  if (storage === "Workgroup" && isBlock) {
    module.capabilities.add("WorkgroupMemoryExplicitLayoutKHR");
    module.decorate([id], "Aliased");
  }
  const access = [...accessQualifiers(qualifiers), ...(storage === "Workgroup" ? ["workgroupcoherent"] : [])];
  const place = placeAt(id, storage, type, form, access);
  allowStorage(writer, place);
  writer.globals.set(variable, place);
  return place;
}

/** Without those that a block has handed down to its members, and those that mean nothing to Vulkan. */
function ownQualifiers({ qualifiers, storage }: Variable, isBlock: boolean): Qualifiers {
  const own = new Map(qualifiers);
  if (storage === "uniform") own.delete("location");
  for (const name of isBlock ? qualifiers.keys() : []) {
    const isMemory = /^(readonly|writeonly|restrict)$/.test(name) && storage !== "buffer";
    if (isMemory || /^(patch|perprimitive|task|volatile|\w*coherent)$/.test(name)) own.delete(name);
  }
  return own;
}

/** A ray shader may come back from a call in another subgroup, and reporting a hit shortens the ray. */
function changesAcrossCalls({ language }: Writer, { builtIn }: Variable): boolean {
  if (!builtIn || !language.isIn(RAY_STAGES) || language.stage === "any_hit") return false;
  return builtIn.name.startsWith("Subgroup") || (builtIn.name === "RayTmaxKHR" && language.stage === "intersection");
}

/** A local variable comes to be when it is first named. */
export function placeOf(writer: Writer, variable: Variable): Place {
  const { module, frame } = writer;
  const { type, qualifiers } = variable;
  const known = frame.locals.get(variable) ?? writer.globals.get(variable);
  if (known) return known;
  // One storage class for all ray queries lets a function take any of them.
  if (contains(type, "rayQuery")) return declareGlobal(writer, variable);
  const place = placeAt(newLocal(writer, type).base, "Function", type, {}, accessQualifiers(qualifiers));
  module.name([place.base], variable.name);
  decoratePrecision(module, [place.base], qualifiers);
  allowStorage(writer, place);
  frame.locals.set(variable, place);
  return place;
}
