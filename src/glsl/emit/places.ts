// Loads and stores.
import { type Arrangement, arrangementOf, extentOf, layOut } from "../language/layout.ts";
import {
  contains,
  innermost,
  type Numeric,
  numeric,
  partCount,
  partOf,
  type Qualifiers,
  SCALARS,
  type Type,
  withScalar,
} from "../language/types.ts";
import { uniformConstant } from "./constants.ts";
import { usesVulkanModel } from "./decorations.ts";
import { enumerant, type Id } from "./module.ts";
import type { Form } from "./types.ts";
import type { Place, Writer } from "./writer.ts";

const [VOLATILE, ALIGNED, MAKE_AVAILABLE, MAKE_VISIBLE, NON_PRIVATE] = [1, 2, 8, 16, 32];

/** The scope in which each qualifier makes writes visible. */
const COHERENCE = new Map(
  Object.entries({
    coherent: 5,
    volatile: 5,
    devicecoherent: 1,
    queuefamilycoherent: 5,
    workgroupcoherent: 2,
    subgroupcoherent: 3,
    shadercallcoherent: 6,
  }),
);
const SHARED_STORAGE = /^(Uniform|Workgroup|(Physical)?StorageBuffer)$/;

/** Those that matter to an access. */
export const accessQualifiers = (qualifiers: Qualifiers): string[] =>
  [...qualifiers.keys()].filter((name) => COHERENCE.has(name) || name === "nonprivate" || name === "nonuniform");

/** All that a pointer points at. */
export function placeAt(
  base: Id,
  storage: string,
  type: Type,
  form: Form = {},
  qualifiers: readonly string[] = [],
): Place {
  return {
    type,
    storage,
    base,
    path: [],
    components: undefined,
    arrangement: form.arrangement,
    format: form.format,
    qualifiers,
    alignment: 0,
  };
}

/** SPIR-V wants to know of each variable that holds addresses whether they may alias. */
export function decorateAddresses({ module }: Writer, id: Id, type: Type, isRestrict = false): void {
  if (innermost(type).kind === "reference") module.decorate([id], isRestrict ? "RestrictPointer" : "AliasedPointer");
}

/** A new variable of the function. */
export function newLocal(writer: Writer, type: Type, initializer?: Id): Place {
  const { module, types, frame } = writer;
  const id = module.newId();
  const head = [types.pointer("Function", types.id(type)), id, enumerant("StorageClass", "Function")];
  module.write(frame.code.variables, "Variable", initializer ? [...head, initializer] : head);
  decorateAddresses(writer, id, type);
  return placeAt(id, "Function", type);
}

/** A member, or any other part whose index is known. */
export function memberOf(writer: Writer, place: Place, index: number): Place {
  const { type, arrangement } = place;
  if (type.kind !== "struct") return elementOf(place, writer.uint(index), index);
  const member = type.members[index];
  if (member.builtIn?.capability) writer.module.capabilities.add(member.builtIn.capability);
  const qualifiers =
    member.qualifiers.size > 0 ? place.qualifiers.concat(accessQualifiers(member.qualifiers)) : place.qualifiers;
  const offset = place.alignment && arrangement ? layOut(type, arrangement).offsets[index] : 0;
  return within(
    place,
    writer.uint(index),
    member.type,
    offset,
    arrangement && arrangementOf(member, arrangement),
    qualifiers,
  );
}

function within(
  place: Place,
  index: Id,
  type: Type,
  offset: number,
  arrangement = place.arrangement,
  qualifiers = place.qualifiers,
): Place {
  const { storage, base, path, format, alignment } = place;
  return {
    type,
    storage,
    base,
    path: path.concat(index),
    components: undefined,
    arrangement,
    format,
    qualifiers,
    alignment: alignment | offset,
  };
}

/** An element, a column or a component. `position` is the index, if that is known. */
export function elementOf(place: Place, index: Id, position = 1): Place {
  const { type, arrangement } = place;
  return within(
    place,
    index,
    partOf(type, 0),
    place.alignment && arrangement ? position * strideOf(type, arrangement) : 0,
  );
}

/** The columns of a row-major matrix start one scalar apart. */
function strideOf(type: Type, arrangement: Arrangement): number {
  return type.kind === "numeric" && arrangement.rowMajor ? type.scalar.bits / 8 : extentOf(type, arrangement).stride;
}

export function pointerTo(writer: Writer, place: Place): Id {
  const { types } = writer;
  if (place.path.length === 0) return place.base;
  return writer.value(
    "AccessChain",
    types.pointer(place.storage, types.id(place.type, place)),
    [place.base].concat(place.path),
  );
}

/** The scope that a place is coherent in, under Vulkan's memory model, and whether others may see it at all. */
export function coherenceOf(
  writer: Writer,
  { qualifiers }: Place,
): { scope?: Id; isShared: boolean; isVolatile: boolean } {
  if (!usesVulkanModel(writer.language)) return { isShared: false, isVolatile: false };
  const scope = qualifiers.map((name) => COHERENCE.get(name)).find(Boolean);
  const isShared = scope !== undefined || qualifiers.includes("nonprivate");
  return { scope: scope && writer.scope(scope), isShared, isVolatile: qualifiers.includes("volatile") };
}

/** Adds the memory operands to those of a load or a store. */
function withAccess(writer: Writer, place: Place, publish: number, operands: number[]): number[] {
  const { alignment, storage } = place;
  if (!alignment && place.qualifiers.length === 0) return operands;
  const { scope, isShared, isVolatile } = coherenceOf(writer, place);
  const canShare = SHARED_STORAGE.test(storage);
  let mask = (alignment ? ALIGNED : 0) | (isVolatile && storage !== "UniformConstant" ? VOLATILE : 0);
  if (canShare) mask |= (scope ? publish : 0) | (isShared ? NON_PRIVATE : 0);
  if (mask) operands.push(mask);
  if (alignment) operands.push(alignment & -alignment);
  if (canShare && scope) operands.push(scope);
  return operands;
}

/** Whether a value in a block can only be copied part by part. */
function needsParts({ type, arrangement }: Place, { module }: Writer): boolean {
  if (!arrangement || type.kind === "numeric" || !contains(type, "bool")) return false;
  if (!contains(type, "specialized")) return true;
  return module.report.unsupported(module.at, "copying an array of bools whose length is specialized is not supported");
}

export function load(writer: Writer, place: Place): Id {
  const { types } = writer;
  const { type, components } = place;
  if (needsParts(place, writer)) {
    const parts: Id[] = [];
    for (let i = 0; i < partCount(type); i++) parts.push(load(writer, memberOf(writer, place, i)));
    return writer.compute("CompositeConstruct", type, parts);
  }
  const stored = types.id(type, place);
  let value = writer.value("Load", stored, withAccess(writer, place, MAKE_VISIBLE, [pointerTo(writer, place)]));
  if (place.qualifiers.includes("nonuniform")) writer.markNonUniform(value);
  if (place.arrangement && stored !== types.id(type)) {
    const zero = type.kind === "numeric" && uniformConstant(writer, withScalar(type, SCALARS.uint), 0);
    value = zero ? writer.compute("INotEqual", type, [value, zero]) : writer.compute("CopyLogical", type, [value]);
  }
  if (!components) return value;
  return writer.compute("VectorShuffle", numeric((type as Numeric).scalar, components.length), [
    value,
    value,
    ...components,
  ]);
}

export function store(writer: Writer, place: Place, value: Id): void {
  const { types } = writer;
  const { type, components } = place;
  // Other invocations may be writing the other components.
  if (components || needsParts(place, writer)) {
    for (let i = 0; i < (components?.length ?? partCount(type)); i++) {
      const part = memberOf(writer, place, components?.[i] ?? i);
      store(writer, part, writer.compute("CompositeExtract", part.type, [value, i]));
    }
    return;
  }
  let stored = value;
  if (place.arrangement && types.id(type, place) !== types.id(type)) {
    const bits = type.kind === "numeric" && withScalar(type, SCALARS.uint);
    stored = bits
      ? writer.compute("Select", bits, [value, uniformConstant(writer, bits, 1), uniformConstant(writer, bits, 0)])
      : writer.value("CopyLogical", types.id(type, place), [value]);
  }
  writer.effect("Store", withAccess(writer, place, MAKE_AVAILABLE, [pointerTo(writer, place), stored]));
}
