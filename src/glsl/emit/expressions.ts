// Operands are evaluated in glslang's order, which shows where one changes what another reads.
import {
  type Assignment,
  type Expression,
  type ExpressionOf,
  partsIn,
  type Typed,
  type Variable,
} from "../language/tree.ts";
import {
  contains,
  INT,
  innermost,
  isMatrix,
  isOpaque,
  type Numeric,
  type Reference,
  type Struct,
  UINT,
  UINT64,
  VOID,
} from "../language/types.ts";
import { binary, construct, convert, unary, type Value } from "./arithmetic.ts";
import { type Argument, callBuiltIn } from "./built-in-calls.ts";
import { constantOf, specializationConstant } from "./constants.ts";
import type { Id } from "./module.ts";
import { elementOf, load, memberOf, newLocal, placeAt, pointerTo, store } from "./places.ts";
import { formOfBlock, hasSampler } from "./types.ts";
import { allowStorage, placeOf } from "./variables.ts";
import type { Place, Writer } from "./writer.ts";

const CHEAP_OPERATORS = /^([<>=!]=|[<>!]|&&|\|\||\^\^)$/;

const valued = (writer: Writer, expression: Expression): Value => ({
  id: evaluate(writer, expression),
  type: expression.type,
});

/** Gives 0 for an expression of type void. */
export function evaluate(writer: Writer, expression: Expression): Id {
  const { value, type } = expression;
  if (value && type.kind === "reference")
    return convert(writer, { id: constantOf(writer, UINT64, value), type: UINT64 }, type);
  if (value && expression.kind === "constant") return constantOf(writer, type, value);
  if (!value || writer.isSpecializing) return evaluateOperation(writer, expression);
  writer.isSpecializing = true;
  const id = evaluateOperation(writer, expression);
  writer.isSpecializing = false;
  return id;
}

function evaluateOperation(writer: Writer, expression: Expression): Id {
  const { module, types } = writer;
  const { type } = expression;
  switch (expression.kind) {
    case "constant":
    case "zero":
      return module.intern("ConstantNull", types.id(type), []);
    case "string":
      return module.string(expression.text);
    case "variable":
      return expression.value ? specialized(writer, expression.variable) : load(writer, locate(writer, expression));
    case "dereference":
      return load(writer, locate(writer, expression));
    case "index":
    case "member":
    case "swizzle":
      return evaluatePart(writer, expression);
    case "length": {
      const { base, index } = expression.base as ExpressionOf<"member">;
      const length = writer.compute("ArrayLength", UINT, [pointerTo(writer, locate(writer, base)), index]);
      return writer.compute("Bitcast", INT, [length]);
    }
    case "unary":
      return unary(writer, expression.operator, valued(writer, expression.operand));
    case "binary": {
      const left = valued(writer, expression.left);
      const { operator, right } = expression;
      if ((operator === "&&" || operator === "||") && !isCheap(right))
        return shortCircuit(writer, operator, left.id, right);
      return binary(writer, operator, type as Numeric, left, valued(writer, right));
    }
    case "assign":
      return assign(writer, expression);
    case "conditional":
      return choose(writer, expression);
    case "comma":
      discard(writer, expression.left);
      return evaluate(writer, expression.right);
    case "convert":
      return convert(writer, valued(writer, expression.operand), type);
    case "nonuniform": {
      const id = evaluate(writer, expression.operand);
      writer.markNonUniform(id);
      return id;
    }
    case "construct":
      if (type.kind === "image") return prepare(writer, expression).value();
      return construct(
        writer,
        type,
        expression.operands.map((operand) => valued(writer, operand)),
      );
    case "call":
      return call(writer, expression);
    case "builtIn": {
      const { overload, operands } = expression;
      const given = operands.map((operand, i): Argument => {
        if (overload.parameters[i].direction !== "in" || operand.type.kind === "image") return prepare(writer, operand);
        const id = evaluate(writer, operand);
        return { expression: operand, value: () => id };
      });
      module.at = expression.at;
      return callBuiltIn(writer, overload, given);
    }
  }
}

/** For an expression whose value is not used, and which may be too large to load. */
export function discard(writer: Writer, expression: Expression): void {
  if (isStored(expression)) locate(writer, expression);
  else evaluate(writer, expression);
}

/** A specialization constant, or a constant that is made from some. */
export function specialized(writer: Writer, variable: Variable): Id {
  const { name, type, qualifiers, initializer } = variable;
  const known = writer.specialized.get(variable);
  if (known) return known;
  const number = qualifiers.get("constant_id")?.value;
  const given = initializer as Expression;
  const id =
    number === undefined
      ? evaluate(writer, given)
      : specializationConstant(writer, type as Numeric, given.value?.[0] ?? 0, number);
  if (name && number !== undefined) writer.module.name([id], name);
  writer.specialized.set(variable, id);
  return id;
}

/** Whether an expression names memory, or has to be put there because a variable indexes it. */
function isStored(expression: Expression): boolean {
  if (expression.value) return false;
  switch (expression.kind) {
    case "variable":
    case "dereference":
      return true;
    case "index": {
      const { base, index } = expression;
      return (index.kind !== "constant" && (base.type.kind === "array" || isMatrix(base.type))) || isStored(base);
    }
    case "member":
    case "swizzle":
      return isStored(expression.base);
    default:
      return expression.kind === "nonuniform" && isStored(expression.operand);
  }
}

function evaluatePart(writer: Writer, part: ExpressionOf<"index" | "member" | "swizzle">): Id {
  const { base, type } = part;
  const isOfVector = base.type.kind === "numeric" && base.type.columns === 1;
  if (part.kind === "index" && part.index.kind !== "constant" && isOfVector) {
    const place = isStored(base) ? locate(writer, base) : undefined;
    const whole = place ? 0 : evaluate(writer, base);
    const index = evaluate(writer, part.index);
    if (place?.arrangement) return load(writer, elementOf(place, index));
    return writer.compute("VectorExtractDynamic", type, [place ? load(writer, place) : whole, index]);
  }
  if (isStored(part)) return load(writer, locate(writer, part));
  const whole = evaluate(writer, base);
  if (part.kind === "swizzle") return writer.compute("VectorShuffle", type, [whole, whole, ...part.components]);
  return writer.compute("CompositeExtract", type, [
    whole,
    part.kind === "member" ? part.index : Number(part.index.value?.[0]),
  ]);
}

/** Evaluates the indices of an expression, and not the expression itself. A computed value is stored first. */
function locate(writer: Writer, expression: Expression): Place {
  if (!isStored(expression)) return spill(writer, expression);
  switch (expression.kind) {
    case "variable":
      return placeOf(writer, expression.variable);
    case "member":
      return memberOf(writer, locate(writer, expression.base), expression.index);
    case "swizzle":
      return { ...locate(writer, expression.base), components: expression.components };
    case "index": {
      const base = locate(writer, expression.base);
      if (expression.index.kind === "constant") return memberOf(writer, base, Number(expression.index.value?.[0]));
      const index = evaluate(writer, expression.index);
      allowIndexing(writer, base, index);
      return elementOf(base, index);
    }
    case "dereference": {
      const block = expression.type as Struct;
      const place = placeAt(evaluate(writer, expression.base), "PhysicalStorageBuffer", block, formOfBlock(block));
      allowStorage(writer, place);
      return { ...place, alignment: (expression.base.type as Reference).alignment };
    }
    default: {
      const place = locate(writer, partsIn(expression)[0]);
      for (const index of place.path) writer.markNonUniform(index);
      return { ...place, qualifiers: [...place.qualifiers, "nonuniform"] };
    }
  }
}

function spill(writer: Writer, expression: Expression): Place {
  const id = evaluate(writer, expression);
  const { tables } = writer.frame;
  const place = tables.get(id) ?? newLocal(writer, expression.type, expression.value && id);
  if (expression.value) tables.set(id, place);
  else store(writer, place, id);
  return place;
}

/** Declares the capabilities for choosing a descriptor by a variable. */
function allowIndexing({ module, nonUniform }: Writer, { type, storage, path }: Place, index: Id): void {
  const inner = innermost(type);
  if (
    path.length > 0 ||
    !/^(Uniform(Constant)?|StorageBuffer)$/.test(storage) ||
    inner.kind === "accelerationStructure"
  )
    return;
  let kind = storage === "Uniform" ? "UniformBuffer" : storage === "StorageBuffer" ? storage : "SampledImage";
  if (inner.kind === "image" && inner.dim === "Buffer")
    kind = inner.use === "image" ? "StorageTexelBuffer" : "UniformTexelBuffer";
  else if (inner.kind === "image" && inner.use === "image") kind = "StorageImage";
  else if (inner.kind === "image" && inner.use === "subpassInput") kind = "InputAttachment";
  module.capabilities.add(`${kind}Array${nonUniform.has(index) ? "NonUniform" : "Dynamic"}Indexing`);
}

/** An argument that is loaded only when it is used: an image must be combined with its sampler in the same block. */
function prepare(writer: Writer, expression: Expression): Argument {
  if (isStored(expression)) {
    const place = locate(writer, expression);
    return { expression, place, value: () => load(writer, place) };
  }
  const parts = partsIn(expression).map((part) => prepare(writer, part));
  const value = () => {
    const { type, kind } = expression;
    const isCombined = kind === "construct" && type.kind === "image" && hasSampler(type);
    const id = isCombined
      ? writer.compute(
          "SampledImage",
          type,
          parts.map((part) => part.value()),
        )
      : parts[0].value();
    if (kind === "nonuniform") writer.markNonUniform(id);
    return id;
  };
  return { expression, value };
}

/** Whether computing something needlessly costs less than a branch round it, and can do no harm. */
function isCheap(expression: Expression, depth = 0): boolean {
  if (expression.value || expression.kind === "variable") return true;
  const isOperator = expression.kind === "binary" || expression.kind === "unary";
  if (depth > 0 || !isOperator || !CHEAP_OPERATORS.test(expression.operator)) return false;
  return partsIn(expression).every((part) => part.type.kind === "numeric" && isCheap(part, depth + 1));
}

function shortCircuit(writer: Writer, operator: string, left: Id, right: Expression): Id {
  const { code } = writer.frame;
  const test = operator === "&&" ? left : writer.compute("LogicalNot", right.type, [left]);
  const sources = [left, code.label];
  code.select(test, () => sources.push(evaluate(writer, right), code.label));
  return writer.compute("Phi", right.type, sources);
}

function choose(writer: Writer, { type, test, yes, no }: ExpressionOf<"conditional">): Id {
  const condition = evaluate(writer, test);
  if (type.kind === "numeric" && type.columns === 1 && isCheap(yes, 1) && isCheap(no, 1)) {
    return writer.compute("Select", type, [condition, evaluate(writer, yes), evaluate(writer, no)]);
  }
  const result = type === VOID ? undefined : newLocal(writer, type);
  const arm = (expression: Expression) => () => {
    const id = evaluate(writer, expression);
    if (result) store(writer, result, id);
  };
  writer.frame.code.select(condition, arm(yes), arm(no));
  return result ? load(writer, result) : 0;
}

function assign(writer: Writer, { operator, target, source, isPostfix, type, at }: Assignment & Typed): Id {
  const place = locate(writer, target);
  const right = valued(writer, source);
  writer.module.at = at;
  const before = operator ? load(writer, place) : 0;
  const after = operator ? binary(writer, operator, type as Numeric, { id: before, type }, right) : right.id;
  store(writer, place, after);
  return isPostfix ? before : after;
}

/** A variable that is an argument is read only after all the arguments have been evaluated, unless it is for a const. */
function call(writer: Writer, { callee, operands, type, at }: ExpressionOf<"call">): Id {
  const { module, instances } = writer;
  const { parameters } = callee;
  const given = operands.map((operand, i) => {
    const isEarly = parameters[i].qualifiers.has("const") && !isOpaque(innermost(operand.type));
    return isStored(operand) && !isEarly ? locate(writer, operand) : evaluate(writer, operand);
  });
  module.at = at;
  const copies: [copy: Place, original: Place, Expression][] = [];
  const passed = given.map((argument, i) => {
    const { direction, type: formal } = parameters[i];
    if (typeof argument === "number") return direction === "pointer" ? refuseComputed(writer, operands[i]) : argument;
    if (direction === "in") return load(writer, argument);
    if (direction === "pointer") return pointerTo(writer, argument);
    const copy = newLocal(writer, formal);
    if (direction === "inout") store(writer, copy, load(writer, argument));
    copies.push([copy, argument, operands[i]]);
    return copy.base;
  });
  const formats = given.map((argument, i) =>
    typeof argument !== "number" && contains(parameters[i].type, "image") ? argument.format : undefined,
  );
  const id = module.once(`function ${callee.number} ${formats}`, () => {
    instances.push({ id: module.newId(), self: callee, formats });
    return instances[instances.length - 1].id;
  });
  const result = writer.compute("FunctionCall", type, [id, ...passed]);
  for (const [copy, original, operand] of copies) {
    store(
      writer,
      original,
      convert(
        writer,
        { id: load(writer, copy), type: copy.type },
        copy.type.kind === "numeric" ? operand.type : copy.type,
      ),
    );
  }
  return result;
}

function refuseComputed({ module }: Writer, { at }: Expression): never {
  return module.report.fail(at, "a function can be passed only a variable of this type, not a computed value");
}
