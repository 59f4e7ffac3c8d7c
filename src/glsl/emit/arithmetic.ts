// Operators, conversions and constructors, on values that have been computed.
import { arrange, isProduct } from "../fold/operators.ts";
import {
  BOOL,
  integerScalar,
  isMatrix,
  type Numeric,
  numeric,
  partCount,
  partOf,
  SCALARS,
  type Scalar,
  sizeOf,
  type Type,
  withScalar,
} from "../language/types.ts";
import { uniformConstant } from "./constants.ts";
import type { Id } from "./module.ts";
import type { Writer } from "./writer.ts";

/** A computed value. */
export interface Value {
  readonly id: Id;
  readonly type: Type;
}

/** For float, int, uint and bool. */
const INSTRUCTIONS: Readonly<Record<string, readonly string[]>> = {
  "+": ["FAdd", "IAdd", "IAdd"],
  "-": ["FSub", "ISub", "ISub"],
  "*": ["FMul", "IMul", "IMul"],
  "/": ["FDiv", "SDiv", "UDiv"],
  "%": ["", "SMod", "UMod"],
  "&": ["", "BitwiseAnd", "BitwiseAnd"],
  "|": ["", "BitwiseOr", "BitwiseOr"],
  "^": ["", "BitwiseXor", "BitwiseXor"],
  "<<": ["", "ShiftLeftLogical", "ShiftLeftLogical"],
  ">>": ["", "ShiftRightArithmetic", "ShiftRightLogical"],
  "<": ["FOrdLessThan", "SLessThan", "ULessThan"],
  ">": ["FOrdGreaterThan", "SGreaterThan", "UGreaterThan"],
  "<=": ["FOrdLessThanEqual", "SLessThanEqual", "ULessThanEqual"],
  ">=": ["FOrdGreaterThanEqual", "SGreaterThanEqual", "UGreaterThanEqual"],
  "==": ["FOrdEqual", "IEqual", "IEqual", "LogicalEqual"],
  "!=": ["FUnordNotEqual", "INotEqual", "INotEqual", "LogicalNotEqual"],
  "&&": ["", "", "", "LogicalAnd"],
  "||": ["", "", "", "LogicalOr"],
  "^^": ["", "", "", "LogicalNotEqual"],
};
const FAMILIES = { float: 0, int: 1, uint: 2, bool: 3 };

const instructionFor = (operator: string, { family }: Scalar) => INSTRUCTIONS[operator][FAMILIES[family]];

export function extract(writer: Writer, { id, type }: Value, index: number): Value {
  const part = partOf(type, index);
  return { id: writer.compute("CompositeExtract", part, [id, index]), type: part };
}

/** Makes a vector of a scalar. A vector stays as it is. */
export function splat(writer: Writer, { id, type }: Value, rows: number): Id {
  const { scalar, rows: given } = type as Numeric;
  return given === rows ? id : writer.compute("CompositeConstruct", numeric(scalar, rows), new Array(rows).fill(id));
}

/** Puts a matrix together from what `column` gives for each index. */
function byColumn(writer: Writer, type: Numeric, column: (index: number, type: Numeric) => Id): Id {
  const columns = Array.from({ length: type.columns }, (_, i) => column(i, numeric(type.scalar, type.rows)));
  return writer.compute("CompositeConstruct", type, columns);
}

export function unary(writer: Writer, operator: string, operand: Value): Id {
  const type = operand.type as Numeric;
  if (operator === "+") return operand.id;
  if (isMatrix(type)) return byColumn(writer, type, (i) => unary(writer, operator, extract(writer, operand, i)));
  const negate = type.scalar.family === "float" ? "FNegate" : "SNegate";
  return writer.compute(operator === "!" ? "LogicalNot" : operator === "~" ? "Not" : negate, type, [operand.id]);
}

export function binary(writer: Writer, operator: string, type: Numeric, left: Value, right: Value): Id {
  if (operator === "==" || operator === "!=") return compare(writer, operator, left, right);
  const [a, b] = [left.type as Numeric, right.type as Numeric];
  if (operator === "*" && isProduct(a, b)) {
    const shape = (of: Numeric) => (isMatrix(of) ? "Matrix" : "Vector");
    return writer.compute(`${shape(a)}Times${shape(b)}`, type, [left.id, right.id]);
  }
  if (operator === "*" && type.scalar.family === "float" && a !== b) {
    const operands = a === type ? [left.id, right.id] : [right.id, left.id];
    return writer.compute(isMatrix(type) ? "MatrixTimesScalar" : "VectorTimesScalar", type, operands);
  }
  // The last digit depends on it: glslang too multiplies by the reciprocal.
  if (operator === "/" && isMatrix(a) && !isMatrix(b)) {
    const reciprocal = writer.compute("FDiv", b, [uniformConstant(writer, b, 1), right.id]);
    return writer.compute("MatrixTimesScalar", type, [left.id, reciprocal]);
  }
  if (isMatrix(type)) return eachColumn(writer, operator, type, left, right);
  return writer.compute(instructionFor(operator, a.scalar), type, [
    splat(writer, left, type.rows),
    splat(writer, right, type.rows),
  ]);
}

/** An operator on each component of matrices, either of which may be a scalar. */
export function eachColumn(writer: Writer, operator: string, type: Numeric, left: Value, right: Value): Id {
  return byColumn(writer, type, (i, column) => {
    const parts = [left, right].map((each) =>
      isMatrix(each.type) ? extract(writer, each, i).id : splat(writer, each, type.rows),
    );
    return writer.compute(instructionFor(operator, type.scalar), column, parts);
  });
}

function compare(writer: Writer, operator: string, left: Value, right: Value): Id {
  const { type } = left;
  const isEqual = operator === "==";
  if (type.kind === "numeric" && type.columns === 1) {
    const each = writer.compute(instructionFor(operator, type.scalar), withScalar(type, SCALARS.bool), [
      left.id,
      right.id,
    ]);
    return type.rows === 1 ? each : writer.compute(isEqual ? "All" : "Any", BOOL, [each]);
  }
  let result = 0;
  for (let i = 0; i < partCount(type); i++) {
    const part = compare(writer, operator, extract(writer, left, i), extract(writer, right, i));
    result = result ? writer.compute(isEqual ? "LogicalAnd" : "LogicalOr", BOOL, [result, part]) : part;
  }
  return result;
}

/** To other scalars in the same shape, or between a handle and its bits. */
export function convert(writer: Writer, { id, type: from }: Value, to: Type): Id {
  if (from === to) return id;
  if (to.kind === "accelerationStructure") return writer.compute("ConvertUToAccelerationStructureKHR", to, [id]);
  if (from.kind !== "numeric" || to.kind !== "numeric" || from.rows !== to.rows) {
    const isWhole = from.kind !== to.kind && sizeOf(from) === sizeOf(to);
    return writer.compute(!isWhole ? "Bitcast" : to.kind === "reference" ? "ConvertUToPtr" : "ConvertPtrToU", to, [id]);
  }
  if (isMatrix(to))
    return byColumn(writer, to, (i, column) => convert(writer, extract(writer, { id, type: from }, i), column));
  const [a, b] = [from.scalar, to.scalar];
  if (b.family === "bool") return writer.compute(instructionFor("!=", a), to, [id, uniformConstant(writer, from, 0)]);
  if (a.family === "bool")
    return writer.compute("Select", to, [id, uniformConstant(writer, to, 1), uniformConstant(writer, to, 0)]);
  if (a.family === "float" && b.family === "float") return writer.compute("FConvert", to, [id]);
  if (a.family === "float" || b.family === "float") {
    writer.types.allowArithmetic(a);
    const [source, target] = [a, b].map(({ family }) => (family === "int" ? "S" : family[0].toUpperCase()));
    return writer.compute(`Convert${source}To${target}`, to, [id]);
  }
  const resized = withScalar(to, integerScalar(a.family, b.bits));
  const value = a.bits === b.bits ? id : writer.compute(a.family === "int" ? "SConvert" : "UConvert", resized, [id]);
  if (resized === to) return value;
  // Specialization has no Bitcast.
  return writer.isSpecializing
    ? writer.compute("IAdd", to, [value, uniformConstant(writer, to, 0)])
    : writer.compute("Bitcast", to, [value]);
}

function scalarsOf(writer: Writer, value: Value): Id[] {
  if (sizeOf(value.type) === 1) return [value.id];
  return Array.from({ length: partCount(value.type) }, (_, i) => scalarsOf(writer, extract(writer, value, i))).flat();
}

/** The operands of a vector or a matrix already have its scalars. */
export function construct(writer: Writer, type: Type, operands: readonly Value[]): Id {
  const ids = operands.map(({ id }) => id);
  if (type.kind !== "numeric") return writer.compute("CompositeConstruct", type, ids);
  const first = operands[0].type as Numeric;
  if (first === type) return ids[0];
  const isParts = operands.length === partCount(type) && operands.every((operand) => operand.type === partOf(type, 0));
  const count = operands.reduce((sum, operand) => sum + (isMatrix(operand.type) ? 5 : sizeOf(operand.type)), 0);
  const isVectors = !isMatrix(type) && count === type.rows && !writer.isSpecializing;
  if (isParts || isVectors) return writer.compute("CompositeConstruct", type, ids);

  const given = operands.flatMap((operand) => scalarsOf(writer, operand));
  const scalars = arrange(type, first, given, (number) => uniformConstant(writer, numeric(type.scalar), number));
  if (type.rows === 1) return scalars[0];
  if (type.columns === 1) return writer.compute("CompositeConstruct", type, scalars);
  return byColumn(writer, type, (i, column) =>
    writer.compute("CompositeConstruct", column, scalars.slice(i * type.rows, (i + 1) * type.rows)),
  );
}
