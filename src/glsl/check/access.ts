// Parts of values, and what may be read and written.
import { suggest } from "../../base/suggest.ts";
import { needsOfMember } from "../built-ins/variables.ts";
import { foldPart } from "../fold/operators.ts";
import { noteAt } from "../language/report.ts";
import type { Token } from "../language/token.ts";
import {
  blockOf,
  constant,
  type Expression,
  isQualified,
  rootOf,
  type SpecializedLength,
  variableOf,
} from "../language/tree.ts";
import {
  type ArrayType,
  contains,
  INT,
  innermost,
  isIntegerScalar,
  isOpaque,
  isUnsized,
  type Numeric,
  nameOf,
  numeric,
  partCount,
  partOf,
  SCALARS,
  sizeOf,
} from "../language/types.ts";
import type { Context } from "./context.ts";
import { folded, withScalars } from "./conversions.ts";

const COMPONENT_SETS = ["xyzw", "rgba", "stpq"];
const DYNAMIC_INDEXING = "400 es320 ARB_gpu_shader5 EXT_gpu_shader5";

/** The most elements that a built-in array can have. */
export const BUILT_IN_LENGTHS: Readonly<Record<string, number>> = { ClipDistance: 8, CullDistance: 8, SampleMask: 1 };

export const intConstant = (value: number, at: Token): Expression => constant(INT, [BigInt(value)], at);

/** `base[index]` */
export function element(context: Context, base: Expression, given: Expression, at: Token): Expression {
  const { type } = base;
  const { report } = context;
  if (type.kind !== "array" && (type.kind !== "numeric" || type.rows === 1)) {
    report.fail(at, `a value of type ${nameOf(type)} has no elements`);
  }
  if (!isIntegerScalar(given.type) || (given.type as Numeric).scalar.bits > 32) {
    report.fail(given.at, `an index must be an int or a uint, not ${nameOf(given.type)}`, {
      help: "convert it with int(…)",
    });
  }
  const { family } = (given.type as Numeric).scalar;
  const index = withScalars(given, family === "int" ? SCALARS.int : SCALARS.uint);
  if (index.kind === "constant") {
    const position = Number(index.value?.[0]);
    checkRange(context, base, position, index.at);
    if (base.kind === "swizzle") return swizzled(base, [position], at);
    const part = { kind: "index", type: partOf(type, position), at, base, index } as const;
    if (base.value) context.spend(sizeOf(part.type), at);
    return folded(part, [base], true, ([value]) => foldPart(value, type, position));
  }
  if (type.kind === "array") checkDynamicIndex(context, base, type, at);
  if (base.kind !== "swizzle") return { kind: "index", type: partOf(type, 0), at, base, index };
  const components = constant(numeric(SCALARS.int, base.components.length), base.components.map(BigInt), at);
  return element(context, base.base, element(context, components, index, at), at);
}

function checkRange({ report }: Context, base: Expression, position: number, at: Token): void {
  const { type } = base;
  const builtIn = base.kind === "member" ? blockOf(base)?.members[base.index].builtIn : variableOf(base)?.builtIn;
  const length = partCount(type) || (BUILT_IN_LENGTHS[builtIn?.name ?? ""] ?? 2 ** 31);
  // A length that is computed from specialization constants may well be larger than its default.
  const isOpen = type.kind === "array" && lengthOf(type)?.kind !== "variable" && type.specialized;
  if (position < 0 || (position >= length && !isOpen)) {
    report.fail(at, `index ${position} is outside ${nameOf(type)}`, {
      notes: length < 2 ** 31 ? [{ message: `its indices go from 0 to ${length - 1}` }] : [],
    });
  }
  if (type.kind === "array") type.needed = Math.max(type.needed, position + 1);
}

function checkDynamicIndex({ language, report }: Context, base: Expression, type: ArrayType, at: Token): void {
  const storage = variableOf(base)?.storage;
  const inner = innermost(type);
  const isDescriptor =
    (storage === "uniform" || storage === "buffer") && (isOpaque(inner) || (inner.kind === "struct" && inner.isBlock));
  if (isDescriptor) language.require(DYNAMIC_INDEXING, at, "choosing a descriptor by a variable index");
  if (language.es && storage === "out" && language.stage === "fragment" && !variableOf(base)?.builtIn) {
    report.error(at, "GLSL ES can index an array of fragment outputs only by a constant");
  }
  if (!isUnsized(type) || type.isRuntime) return;
  if (isDescriptor || (storage === "uniform" && blockOf(base))) {
    type.isRuntime = language.require("EXT_nonuniform_qualifier", at, "a variable index into an array without a size");
  } else if (variableOf(base)?.builtIn?.name !== "SampleMask") {
    const help =
      storage === "in" || storage === "out"
        ? "declare its size, or the layout that implies it, before this"
        : undefined;
    report.error(at, "an array needs a size before a variable can index it", { help });
  }
}

const lengthOf = ({ specialized }: ArrayType) => (specialized as SpecializedLength | undefined)?.expression;

/** `base.length()` */
export function arrayLength(context: Context, base: Expression, at: Token): Expression {
  const { type } = base;
  if (type.kind === "numeric" && type.rows > 1) {
    context.language.require("420 es310 ARB_shading_language_420pack", at, "the length() of a vector or a matrix");
    return intConstant(partCount(type), at);
  }
  if (type.kind !== "array") return context.report.fail(at, `a value of type ${nameOf(type)} has no length()`);
  const specialized = lengthOf(type);
  if (specialized) return withScalars(specialized, SCALARS.int);
  if (type.length > 0) return intConstant(type.length, at);
  if (type.isRuntime && blockOf(base)) return { kind: "length", type: INT, at, base };
  if (variableOf(base)?.builtIn?.name === "SampleMask") return intConstant(1, at);
  return context.report.fail(at, "this array has no size yet, so it has no length()");
}

/** `base.name`: a member or a swizzle. */
export function field(context: Context, given: Expression, at: Token): Expression {
  const { report, language } = context;
  let base = given;
  if (base.type.kind === "reference") {
    const block = base.type.block ?? report.fail(at, `the members of "${base.type.name}" are not declared yet`);
    base = { kind: "dereference", type: block, at, base };
  }
  const { type } = base;
  if (type.kind === "numeric" && type.columns === 1 && at.text !== "length") return swizzle(context, base, type, at);
  if (type.kind !== "struct") {
    const help =
      at.text === "length" ? "write .length()" : type.kind === "array" ? "choose an element first" : undefined;
    return report.fail(at, `a value of type ${nameOf(type)} has no member "${at.text}"`, { help });
  }
  const index = type.indices.get(at.text);
  if (index !== undefined) return member(context, base, index, at);
  const needs = type.name.startsWith("gl_") ? needsOfMember(at.text) : undefined;
  const help =
    needs && !language.has(needs)
      ? language.explain(needs).help
      : suggest(
          at.text,
          type.members.map(({ name }) => name),
        );
  return report.fail(at, `${type.name} has no member "${at.text}"`, { help });
}

export function member(context: Context, base: Expression, index: number, at: Token): Expression {
  const { type } = base;
  const builtIn = type.kind === "struct" ? type.members[index].builtIn : undefined;
  if (builtIn) context.language.require(builtIn.needs, at);
  const part = { kind: "member", type: partOf(type, index), at, base, index } as const;
  if (base.value) context.spend(sizeOf(part.type), at);
  return folded(part, [base], true, ([value]) => foldPart(value, type, index));
}

function swizzle(context: Context, base: Expression, type: Numeric, at: Token): Expression {
  const { report, language } = context;
  const set = COMPONENT_SETS.find((letters) => letters.includes(at.text[0])) ?? "xyzw";
  const components = at.text.split("").map((letter) => set.indexOf(letter));
  if (components.includes(-1) && /[^xyzwrgbastpq]/.test(at.text)) {
    report.fail(at, `${type.name} has no member "${at.text}"`, {
      help: `its components are ${[..."xyzw".slice(0, type.rows)].join(", ")}`,
    });
  }
  if (components.includes(-1)) report.fail(at, `the swizzle "${at.text}" mixes letters of xyzw, rgba and stpq`);
  if (components.length > 4) report.fail(at, `the swizzle "${at.text}" has more than four components`);
  const beyond = components.find((component) => component >= type.rows);
  if (beyond !== undefined) report.fail(at, `${type.name} has no component "${set[beyond]}"`);
  if (type.rows === 1) language.require("420 ARB_shading_language_420pack", at, "a swizzle of a scalar");
  if (components.length > 1) context.requireArithmetic(type, at, "a swizzle of");
  return swizzled(base, components, at);
}

/** One component becomes an index, and a swizzle of a swizzle becomes one. */
export function swizzled(given: Expression, chosen: readonly number[], at: Token): Expression {
  const base = given.kind === "swizzle" ? given.base : given;
  const components = given.kind === "swizzle" ? chosen.map((i) => given.components[i]) : chosen;
  const from = base.type as Numeric;
  const type = numeric(from.scalar, components.length);
  if (from.rows === 1 && type.rows === 1) return base;
  const operation: Expression =
    from.rows === 1
      ? { kind: "construct", type, at, operands: [base] }
      : type.rows === 1
        ? { kind: "index", type, at, base, index: intConstant(components[0], at) }
        : { kind: "swizzle", type, at, base, components };
  return folded(operation, [base], true, ([value]) => components.map((i) => value[i]));
}

/** For an expression whose value is used. */
export function checkReadable({ report }: Context, expression: Expression): Expression {
  const { kind, type, at } = expression;
  const isStored = kind === "variable" || kind === "index" || kind === "member" || kind === "swizzle";
  if (isStored && !isOpaque(innermost(type)) && isQualified(expression, "writeonly")) {
    report.pedantic(at, "this is writeonly, so it cannot be read");
  }
  return expression;
}

/** `at` is what would write it. */
export function checkWritable(context: Context, target: Expression, at: Token): void {
  const variable = variableOf(target);
  const obstacle = obstacleToWriting(context, target);
  if (!obstacle) return;
  if (rootOf(target).kind === "dereference" && isQualified(target, "readonly")) {
    context.report.pedantic(at, obstacle);
    return;
  }
  const isOwn = variable && !variable.builtIn && !variable.name.startsWith("gl_") && variable.name;
  context.report.fail(at, obstacle, isOwn ? noteAt(variable.at, "it is declared here") : {});
}

function obstacleToWriting({ language, modes }: Context, target: Expression): string | undefined {
  const root = rootOf(target);
  const variable = variableOf(target);
  if (target.kind === "swizzle" && new Set(target.components).size < target.components.length) {
    return "a swizzle that repeats a component cannot be written";
  }
  const name = () => `"${variable?.name || namedPart(target).at.text}"`;
  if (root.kind === "constant") return "a constant cannot be written";
  if (!variable && root.kind !== "dereference") return "only a variable can be written, and this is a computed value";
  if (isQualified(target, "readonly")) return `${name()} is readonly, so it cannot be written`;
  if (!variable) return undefined;
  const { storage, qualifiers } = variable;
  if (qualifiers.has("const")) return `${name()} is const, so it cannot be written`;
  if (storage === "uniform" || qualifiers.has("shaderRecord")) return `${name()} is uniform, so it cannot be written`;
  if (storage === "in") return `${name()} is an input, so it cannot be written`;
  if (contains(target.type, "opaque")) return `a value of type ${nameOf(target.type)} cannot be written`;
  if (storage === "hitAttribute" && language.stage !== "intersection")
    return `only an intersection shader can write ${name()}`;
  if (storage === "taskPayloadShared" && language.stage === "mesh") return `only a task shader can write ${name()}`;
  if (variable.builtIn?.name === "FragDepth" && language.es && modes.has("early_fragment_tests")) {
    return "gl_FragDepth cannot be written with early_fragment_tests";
  }
  if (storage === "out" && language.stage === "tessellation_control" && !qualifiers.has("patch")) {
    const index = indexInto(target);
    if (index && (index.kind !== "variable" || index.variable.name !== "gl_InvocationID")) {
      return `an invocation can write only its own vertex: index ${name()} by gl_InvocationID`;
    }
  }
  return undefined;
}

/** The step right above the root. */
function namedPart(expression: Expression): Expression {
  let part = expression;
  while ("base" in part && "base" in part.base && part.base.kind !== "dereference") part = part.base;
  return part;
}

function indexInto(expression: Expression): Expression | undefined {
  const part = namedPart(expression);
  return part.kind === "index" ? part.index : undefined;
}
