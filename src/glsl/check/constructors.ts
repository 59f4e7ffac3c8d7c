import { counted } from "../../base/quantities.ts";
import { arrange } from "../fold/operators.ts";
import { adviceFor } from "../language/habits.ts";
import { attemptAll } from "../language/report.ts";
import type { Token } from "../language/token.ts";
import type { Expression } from "../language/tree.ts";
import { builtInType } from "../language/type-names.ts";
import {
  type ArrayType,
  arrayOf,
  contains,
  type Image,
  isMatrix,
  isUnsized,
  type Numeric,
  nameOf,
  numeric,
  partCount,
  partOf,
  SCALARS,
  sizeOf,
  type Type,
  UINT64,
} from "../language/types.ts";
import type { Context } from "./context.ts";
import { convert, folded, withScalars } from "./conversions.ts";

const UVEC2 = numeric(SCALARS.uint, 2);

/** `type(operands)` */
export function construct(context: Context, type: Type, operands: readonly Expression[], at: Token): Expression {
  if (operands.length === 0) context.report.fail(at, `${nameOf(type)}(…) needs arguments`);
  const [first] = operands;
  if (operands.length === 1 && isAddressCast(context, first.type, type, at)) {
    const address =
      first.kind === "constant" && type !== UVEC2 && first.type !== UVEC2 && type.kind !== "accelerationStructure";
    return address ? { ...first, type, at } : { kind: "convert", type, at, operand: first };
  }
  if (type.kind === "numeric") return constructNumeric(context, type, operands, at);
  if (type.kind === "image" && type.use === "sampler") return combine(context, type, operands, at);
  if (type.kind === "image" && type.use === "texture" && first.type.kind === "image") {
    context.report.fail(at, `in Vulkan, ${type.name} is a type and not a function`, { help: adviceFor(type.name) });
  }
  if ((type.kind !== "array" && type.kind !== "struct") || contains(type, "opaque")) {
    context.report.fail(
      at,
      `a value of type ${nameOf(type)} cannot be made from ${operands.map(({ type }) => nameOf(type)).join(", ")}`,
    );
  }
  return aggregate(context, type, operands, at);
}

function isAddressCast({ language }: Context, from: Type, to: Type, at: Token): boolean {
  const [handle, bits] = from.kind === "reference" ? [from, to] : [to, from];
  if (handle.kind === "accelerationStructure") return bits === UINT64 || bits === UVEC2;
  if (handle.kind !== "reference") return false;
  if (bits === UVEC2) language.require("EXT_buffer_reference_uvec2", at, "converting between a reference and a uvec2");
  return bits === UINT64 || bits === UVEC2 || bits.kind === "reference";
}

/** Gives the dimensions of an array that have no size those of its first element. */
function sized(type: ArrayType, length: number, first: Type): ArrayType {
  const { element } = type;
  const inner =
    element.kind === "array" && first.kind === "array" ? sized(element, first.length, first.element) : element;
  return isUnsized(type) || inner !== element ? arrayOf(inner, type.length || length, type.specialized) : type;
}

/** The type of a variable, where its initializer gives the sizes that it lacks. */
export const sizedLike = (type: Type, like: Type): Type =>
  type.kind === "array" && like.kind === "array"
    ? isUnsized(type) && like.specialized
      ? like
      : sized(type, like.length, like.element)
    : type;

/** One operand for each element, member, column or component, as in `{…}` too. */
export function aggregate(context: Context, open: Type, given: readonly Expression[], at: Token): Expression {
  const type = open.kind === "array" ? sized(open, given.length, given[0].type) : open;
  const { report } = context;
  if (given.length !== partCount(type)) {
    const part =
      type.kind === "struct" ? "member" : type.kind === "array" ? "element" : isMatrix(type) ? "column" : "component";
    report.fail(at, `${nameOf(type)} has ${counted(partCount(type), part)}, but is given ${given.length}`);
  }
  if (type.kind === "array" && type.specialized)
    report.fail(at, "an array of a specialized length cannot be constructed");
  context.requireArithmetic(type, at, "an aggregate of");
  const operands = attemptAll(given, (operand, i) => {
    const part = type.kind === "struct" ? `the member "${type.members[i].name}"` : `element ${i}`;
    return convert(
      context,
      operand,
      partOf(type, i),
      operand.at,
      (from, to) => `${part} of ${nameOf(type)} needs ${to}, not ${from}`,
    );
  });
  if (contains(type, "reference")) return { kind: "construct", type, at, operands };
  const canSpecialize =
    (type.kind === "numeric" && !isMatrix(type)) || context.language.has("EXT_spec_constant_composites");
  return folded({ kind: "construct", type, at, operands }, operands, canSpecialize, (values) => {
    context.spend(sizeOf(type), at);
    return values.flat();
  });
}

function constructNumeric(context: Context, type: Numeric, given: readonly Expression[], at: Token): Expression {
  const { report, language } = context;
  const needed = sizeOf(type);
  let count = 0;
  for (const operand of given) {
    if (operand.type.kind !== "numeric") report.fail(operand.at, `${type.name}(…) cannot take ${nameOf(operand.type)}`);
    if (count >= needed) {
      report.fail(operand.at, `${type.name}(…) has too many arguments`, {
        notes: [{ message: `those before this one already give its ${counted(needed, "component")}` }],
      });
    }
    if (isMatrix(type) && isMatrix(operand.type) && given.length > 1) {
      report.fail(operand.at, "a matrix that is made from a matrix takes no other argument");
    }
    count += sizeOf(operand.type);
  }
  const first = given[0].type as Numeric;
  if (count < needed && count > 1 && !(isMatrix(type) && isMatrix(first))) {
    report.fail(at, `${type.name}(…) needs ${needed} components, but is given ${count}`);
  }
  const isConversion = given.length === 1 && first.rows === type.rows && first.columns === type.columns;
  // The storage extensions allow just the conversions within a family.
  if (!isConversion || ((first.scalar.family === "float") !== (type.scalar.family === "float") && !given[0].value)) {
    context.requireArithmetic(type, at, "constructing");
  }
  // There are no matrices of integers, so those stay as they are until their components are picked.
  if (type.scalar.family !== "float" && given.some((operand) => isMatrix(operand.type))) {
    const parts = given.map((operand, i) => {
      if (!isMatrix(operand.type)) return operand;
      const left = needed - given.slice(0, i).reduce((sum, each) => sum + sizeOf(each.type), 0);
      return constructNumeric(context, numeric((operand.type as Numeric).scalar, Math.min(left, 4)), [operand], at);
    });
    return constructNumeric(context, type, parts, at);
  }
  const operands = given.map((operand) => withScalars(operand, type.scalar, isConversion ? at : operand.at));
  if (isConversion && (operands[0] !== given[0] || operands[0].value)) return operands[0];
  const canSpecialize = !isMatrix(type) || language.has("EXT_spec_constant_composites");
  return folded({ kind: "construct", type, at, operands }, operands, canSpecialize, (values) =>
    arrange(type, first, values.flat(), (number) => number),
  );
}

/** `sampler2D(texture, sampler)` */
function combine({ report }: Context, type: Image, operands: readonly Expression[], at: Token): Expression {
  const texture = builtInType(type.name.replace("sampler", "texture").replace("Shadow", ""))?.type;
  if (operands.length !== 2 || operands[0].type !== texture || operands[1].type.kind !== "sampler") {
    const given = operands.map((operand) => nameOf(operand.type)).join(", ");
    report.fail(at, `${type.name}(…) takes a ${texture && nameOf(texture)} and a sampler, not ${given}`);
  }
  return { kind: "construct", type, at, operands };
}
