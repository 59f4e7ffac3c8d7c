import type { Needs } from "./language.ts";
import type { Token } from "./token.ts";

export interface Scalar {
  readonly name: string;
  readonly family: "bool" | "int" | "uint" | "float";
  readonly bits: number;
  /** What the names of its vectors and matrices start with. */
  readonly prefix: string;
  /** For declaring it. */
  readonly needs: Needs;
  /** For computing with it. */
  readonly arithmetic: Needs;
}

/** A scalar, a vector or a matrix. Equal ones are the same object. */
export interface Numeric {
  readonly kind: "numeric";
  readonly name: string;
  readonly scalar: Scalar;
  readonly rows: number;
  /** More than 1 only in a matrix. */
  readonly columns: number;
}

export interface ArrayType {
  readonly kind: "array";
  readonly element: Type;
  /** 0 while it is not known, and for good if only the buffer or the descriptor set knows it. */
  length: number;
  /** The expression of a length that a specialization constant can change. `length` is then its default. */
  specialized?: Specialized;
  /** The least length that its constant indices allow. */
  needed: number;
  /** Whether it has no length, and may stay so. */
  isRuntime?: boolean;
}

/** What types need to know of an expression. */
export interface Specialized {
  /** Equal for expressions that are written alike. */
  readonly key: string;
}

/** One keyword or layout qualifier of a declaration. */
export interface Qualifier {
  readonly at: Token;
  readonly value: number;
}

/** By name, such as "flat" or "location". */
export type Qualifiers = Map<string, Qualifier>;

/** What the tables say about a built-in variable or member. */
export interface BuiltIn {
  /** In SPIR-V. */
  readonly name: string;
  readonly needs: Needs;
  /** Declared once it is used. */
  readonly capability?: string;
}

export interface Member {
  readonly name: string;
  readonly at: Token;
  readonly type: Type;
  readonly qualifiers: Qualifiers;
  readonly builtIn?: BuiltIn;
}

export type Packing = "std140" | "std430" | "scalar";

export interface Struct {
  readonly kind: "struct";
  readonly name: string;
  readonly members: readonly Member[];
  /** Of the members, by name. */
  readonly indices: ReadonlyMap<string, number>;
  readonly isBlock: boolean;
  /** That of a block in memory. */
  readonly packing?: Packing;
  /** How many scalars it holds. */
  readonly size: number;
  /** The kinds of all that it holds at any depth: see `contains`. */
  readonly contents: ReadonlySet<Content>;
  readonly depth: number;
}

/** A texture, with or without a sampler, a storage image or an input attachment. */
export interface Image {
  readonly kind: "image";
  readonly name: string;
  readonly use: "sampler" | "texture" | "image" | "subpassInput";
  readonly scalar: Scalar;
  readonly dim: "1D" | "2D" | "3D" | "Cube" | "Rect" | "Buffer" | "SubpassData";
  readonly arrayed: boolean;
  readonly multisampled: boolean;
  readonly shadow: boolean;
}

/** A type of which there is only the name. */
export interface Plain {
  readonly kind: "void" | "string" | "sampler" | "accelerationStructure" | "rayQuery";
  readonly name: string;
}

/** The address of a buffer block. */
export interface Reference {
  readonly kind: "reference";
  readonly name: string;
  /** Missing after a forward declaration. */
  block?: Struct;
  alignment: number;
}

export type Type = Numeric | ArrayType | Struct | Image | Plain | Reference;

/** A kind of type, a scalar's name, or "opaque" for any handle. */
export type Content = string;

const EXPLICIT = "EXT_shader_explicit_arithmetic_types";
const DOUBLES = `400 ARB_gpu_shader_fp64 ARB_vertex_attrib_64bit ${EXPLICIT}_float64`;
const LONGS = `${EXPLICIT}_int64 ARB_gpu_shader_int64`;

function scalar(name: string, family: Scalar["family"], bits: number, prefix: string, arithmetic = ""): Scalar {
  const needs = bits < 32 ? `${arithmetic} EXT_shader_${bits}bit_storage` : arithmetic;
  return { name, family, bits, prefix, needs, arithmetic };
}

export const SCALARS = {
  bool: scalar("bool", "bool", 32, "b"),
  int: scalar("int", "int", 32, "i"),
  uint: scalar("uint", "uint", 32, "u"),
  float: scalar("float", "float", 32, ""),
  double: scalar("double", "float", 64, "d", DOUBLES),
  float16: scalar("float16_t", "float", 16, "f16", `${EXPLICIT}_float16`),
  int8: scalar("int8_t", "int", 8, "i8", `${EXPLICIT}_int8`),
  uint8: scalar("uint8_t", "uint", 8, "u8", `${EXPLICIT}_int8`),
  int16: scalar("int16_t", "int", 16, "i16", `${EXPLICIT}_int16`),
  uint16: scalar("uint16_t", "uint", 16, "u16", `${EXPLICIT}_int16`),
  int64: scalar("int64_t", "int", 64, "i64", LONGS),
  uint64: scalar("uint64_t", "uint", 64, "u64", LONGS),
};

const ALL_SCALARS = Object.values(SCALARS);
const numerics = new Map<Scalar, Numeric[]>(ALL_SCALARS.map((each) => [each, []]));

/** A scalar, or with rows a vector, or with columns too a matrix. */
export function numeric(of: Scalar, rows = 1, columns = 1): Numeric {
  const known = numerics.get(of) ?? [];
  const index = 4 * columns + rows;
  if (!known[index]) {
    const shape = columns === 1 ? `vec${rows}` : columns === rows ? `mat${rows}` : `mat${columns}x${rows}`;
    known[index] = { kind: "numeric", name: rows === 1 ? of.name : of.prefix + shape, scalar: of, rows, columns };
  }
  return known[index];
}

export const BOOL = numeric(SCALARS.bool);
export const INT = numeric(SCALARS.int);
export const UINT = numeric(SCALARS.uint);
export const FLOAT = numeric(SCALARS.float);
export const UINT64 = numeric(SCALARS.uint64);
export const VOID: Plain = { kind: "void", name: "void" };
export const STRING: Plain = { kind: "string", name: "string" };

/** The integer of a family and a width. */
export const integerScalar = (family: "int" | "uint", bits: number): Scalar =>
  SCALARS[`${family}${bits === 32 ? "" : bits}` as keyof typeof SCALARS];

export const withScalar = ({ rows, columns }: Numeric, of: Scalar): Numeric => numeric(of, rows, columns);
export const isInteger = ({ family }: Scalar): boolean => family === "int" || family === "uint";
export const isScalar = (type: Type): type is Numeric & { rows: 1 } => type.kind === "numeric" && type.rows === 1;
export const isMatrix = (type: Type): boolean => type.kind === "numeric" && type.columns > 1;
export const isIntegerScalar = (type: Type): boolean => isScalar(type) && isInteger(type.scalar);
export const isUnsized = (type: Type): type is ArrayType & { length: 0 } => type.kind === "array" && type.length === 0;

export const isOpaque = ({ kind }: Type): boolean =>
  kind === "image" || kind === "sampler" || kind === "accelerationStructure" || kind === "rayQuery";

export function arrayOf(element: Type, length: number, specialized?: Specialized): ArrayType {
  return { kind: "array", element, length, specialized, needed: 1 };
}

export function structOf(name: string, members: readonly Member[], isBlock = false, packing?: Packing): Struct {
  const contents = new Set(["struct", ...members.flatMap(({ type }) => contentsOf(type))]);
  const size = members.reduce((sum, { type }) => sum + sizeOf(type), 0);
  const depth = 1 + members.reduce((most, { type }) => Math.max(most, depthOf(type)), 0);
  const indices = new Map(members.map((member, i) => [member.name, i]));
  return { kind: "struct", name, members, indices, isBlock, packing, size, contents, depth };
}

/** How many arrays and structs lie inside each other. */
export function depthOf(type: Type): number {
  return type.kind === "array" ? 1 + depthOf(type.element) : type.kind === "struct" ? type.depth : 0;
}

function contentsOf(type: Type): Content[] {
  if (type.kind === "struct") return [...type.contents];
  if (type.kind === "array")
    return ["array", ...(type.specialized ? ["specialized"] : []), ...contentsOf(type.element)];
  if (type.kind === "numeric") return isMatrix(type) ? [type.scalar.name, "matrix"] : [type.scalar.name];
  return isOpaque(type) ? [type.kind, "opaque"] : [type.kind];
}

/** Whether a type is or holds something: "opaque", "matrix", a "specialized" array, a kind, or a scalar by name. */
export function contains(type: Type, content: Content): boolean {
  if (type.kind === "numeric") return content === type.scalar.name || (content === "matrix" && type.columns > 1);
  return type.kind === "struct" ? type.contents.has(content) : contentsOf(type).includes(content);
}

/** The scalar types that occur in a type. */
export function scalarsIn(type: Type): Scalar[] {
  const inner = innermost(type);
  if (inner.kind === "numeric") return [inner.scalar];
  return inner.kind === "struct" ? ALL_SCALARS.filter(({ name }) => inner.contents.has(name)) : [];
}

/** What is left of a type without its array dimensions. */
export const innermost = (type: Type): Exclude<Type, ArrayType> =>
  type.kind === "array" ? innermost(type.element) : type;

/** How many scalars a value holds. */
export function sizeOf(type: Type): number {
  if (type.kind === "numeric") return type.rows * type.columns;
  if (type.kind === "array") return type.length * sizeOf(type.element);
  return type.kind === "struct" ? type.size : 1;
}

/** How many elements, members, columns or components a value has. */
export function partCount(type: Type): number {
  if (type.kind === "numeric") return type.columns > 1 ? type.columns : type.rows;
  return type.kind === "array" ? type.length : type.kind === "struct" ? type.members.length : 0;
}

/** The type of an element, a member, a column or a component. */
export function partOf(type: Type, index: number): Type {
  if (type.kind === "numeric") return numeric(type.scalar, type.columns > 1 ? type.rows : 1);
  return type.kind === "array" ? type.element : type.kind === "struct" ? type.members[index].type : type;
}

/** The types of all the parts. */
export const partsOf = (type: Type): Type[] => Array.from({ length: partCount(type) }, (_, i) => partOf(type, i));

export function sameType(a: Type, b: Type): boolean {
  if (a === b) return true;
  if (a.kind !== "array" || b.kind !== "array") return false;
  return a.length === b.length && a.specialized?.key === b.specialized?.key && sameType(a.element, b.element);
}

/** As GLSL spells it. */
export function nameOf(type: Type): string {
  let sizes = "";
  for (let each = type; each.kind === "array"; each = each.element) {
    sizes += `[${each.specialized?.key ?? (each.length || "")}]`;
  }
  return innermost(type).name + sizes;
}
