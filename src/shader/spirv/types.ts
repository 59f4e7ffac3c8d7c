import type { ImageType, ScalarType } from "../shader.ts";
import type { Decorations } from "./annotations.ts";
import { checkLimit, malformed } from "./spirv-errors.ts";

/** The most scalars that one value or one variable outside a buffer may have. */
export const MAX_LEAVES = 1 << 18;

interface VectorType {
  readonly kind: "vector";
  readonly element: ScalarType;
  readonly length: number;
}

interface MatrixType {
  readonly kind: "matrix";
  readonly element: VectorType;
  readonly length: number;
  /** In HLSL and Slang, the source's rows are SPIR-V's columns. */
  readonly transposed: boolean;
}

interface ArrayType {
  readonly kind: "array";
  readonly element: Type;
  /** 0 for a runtime array. */
  readonly length: number;
  readonly stride?: number;
}

export interface Member {
  readonly name: string;
  readonly type: Type;
  readonly decorations: Decorations;
}

interface StructType {
  readonly kind: "struct";
  readonly name: string;
  readonly members: readonly Member[];
  readonly decorations: Decorations;
}

export interface PointerType {
  readonly kind: "pointer";
  readonly storage: string;
  readonly pointee: Type;
  readonly stride?: number;
}

interface HandleType {
  readonly kind: "image" | "sampledImage";
  readonly image: ImageType;
  /** Whether it is used without a sampler. */
  readonly storage: boolean;
}

/** What a value is split into. */
export type LeafType =
  ScalarType | PointerType | HandleType | { readonly kind: "sampler" | "accelerationStructure" | "rayQuery" };

export type CompositeType = VectorType | MatrixType | ArrayType | StructType;

export type Type = LeafType | CompositeType | { readonly kind: "void" } | { readonly kind: "function" };

export function isScalar(type: Type): type is ScalarType {
  return "bits" in type;
}

export function isInteger(type: Type): type is ScalarType & { kind: "sint" | "uint" } {
  return type.kind === "sint" || type.kind === "uint";
}

export function isComposite(type: Type): type is CompositeType {
  return "element" in type || type.kind === "struct";
}

/** A pointer to a buffer by its device address. Its pointee may hold the pointer's own type, so no walk follows it. */
export function isAddress(type: Type): boolean {
  return type.kind === "pointer" && type.storage === "PhysicalStorageBuffer";
}

/** What such a pointer is as a value, and in memory. */
export const ADDRESS: ScalarType = { kind: "uint", bits: 64, isAddress: true };

/** Whether what is written to a storage class can be seen outside the workgroup. */
export function isShared(storage: string): boolean {
  return /^(Uniform|(Physical)?StorageBuffer|Image)$/.test(storage);
}

/** The type of the numbers in a scalar, vector or matrix. */
export function scalarOf(type: Type): ScalarType {
  if (type.kind === "vector" || type.kind === "matrix") return scalarOf(type.element);
  if (isAddress(type)) return ADDRESS;
  return isScalar(type) ? type : malformed(`found ${describeType(type)} where numbers belong`);
}

/** Adds up a weight over a type's leaves. The sums of structs are remembered, because types share their parts. */
function summing(weight: (leaf: Type) => number): (type: Type) => number {
  const sums = new WeakMap<StructType, number>();
  return function sum(type): number {
    if ("element" in type) return type.length * sum(type.element);
    if (type.kind !== "struct") return weight(type);
    const total = sums.get(type) ?? type.members.reduce((before, member) => before + sum(member.type), 0);
    sums.set(type, total);
    return total;
  };
}

/** How many scalars, pointers and handles a type has. A runtime array has none. */
export const leafCount = summing(({ kind }) => (kind === "void" || kind === "function" ? 0 : 1));

/** The 32-bit words that a type takes where it has no explicit layout: two for a 64-bit number, else one. */
export const wordCount = summing((leaf) => (isAddress(leaf) || (isScalar(leaf) && leaf.bits === 64) ? 2 : 1));

/** The types of a value's leaves: depth first, matrices by column. */
export function leafTypes(type: Type): LeafType[] {
  checkLimit("the number of scalars in one value", leafCount(type), MAX_LEAVES);
  if (type.kind === "void" || type.kind === "function" || leafCount(type) === 0) return [];
  if (type.kind === "struct") return type.members.flatMap((member) => leafTypes(member.type));
  if (!("element" in type)) return [isAddress(type) ? ADDRESS : type];
  const element = leafTypes(type.element);
  return Array.from({ length: type.length * element.length }, (_, i) => element[i % element.length]);
}

/** One part of a composite, and how much of the given measure lies before it. */
export function partOf(type: Type, index: number, measure = leafCount): { type: Type; before: number } {
  if (!isComposite(type)) malformed(`${describeType(type)} has no parts to index`);
  if (index >= partCount(type)) malformed(`${describeType(type)} has no part ${index}`);
  if (type.kind !== "struct") return { type: type.element, before: index * measure(type.element) };
  let before = 0;
  for (let i = 0; i < index; i++) before += measure(type.members[i].type);
  return { type: type.members[index].type, before };
}

/** Follows a list of literal indices. The part's leaves are those from `before` on. */
export function nestedPart(type: Type, indices: readonly number[]): { type: Type; before: number } {
  let found = { type, before: 0 };
  for (const index of indices) {
    const part = partOf(found.type, index);
    found = { type: part.type, before: found.before + part.before };
  }
  return found;
}

/** How many members, elements, columns or components a type has: 0 for a runtime array. */
export function partCount(type: CompositeType): number {
  return type.kind === "struct" ? type.members.length : type.length;
}

/** Whether values of two types are split alike. Signedness and layout do not count. */
function sameShape(a: Type, b: Type): boolean {
  if (a === b) return true;
  if (isScalar(a) && isScalar(b)) return a.bits === b.bits && (a.kind === "float") === (b.kind === "float");
  if (a.kind !== b.kind) return false;
  if (isAddress(a) || isAddress(b)) return isAddress(a) && isAddress(b);
  if ("element" in a && "element" in b) return a.length === b.length && sameShape(a.element, b.element);
  if (a.kind === "pointer" && b.kind === "pointer") return a.storage === b.storage && sameShape(a.pointee, b.pointee);
  if ("image" in a && "image" in b) return JSON.stringify(a) === JSON.stringify(b);
  if (a.kind !== "struct" || b.kind !== "struct") return true;
  return a.members.length === b.members.length && a.members.every(({ type }, i) => sameShape(type, b.members[i].type));
}

/** Refuses a value of another shape than the one that belongs there. */
export function expectShape(found: Type, expected: Type): void {
  if (!sameShape(found, expected)) malformed(`found ${describeType(found)} where ${describeType(expected)} belongs`);
}

/** A type in words, for messages. */
export function describeType(type: Type): string {
  if (isScalar(type)) return type.kind === "bool" ? "bool" : `${type.kind}${type.bits}`;
  if ("element" in type) return `${type.kind}<${describeType(type.element)}, ${type.length}>`;
  if (isAddress(type)) return "device address";
  if (type.kind === "pointer") return `pointer<${type.storage}, ${describeType(type.pointee)}>`;
  return type.kind === "struct" ? `struct ${type.name}`.trim() : type.kind;
}
