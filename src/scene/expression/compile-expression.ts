import jsep from "jsep";
import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { locate, mapAll } from "../../base/problems.ts";
import { suggest } from "../../base/suggest.ts";
import { checkLimit, limitError } from "../limits.ts";
import { itemsOf } from "../split-values.ts";
import { constant, derived, type Moment, type Staged, settled } from "../staged.ts";
import { describe, type Tree } from "../tree.ts";
import { BUILTINS, OPERATORS, product } from "./operations.ts";
import { boundedList, isList, toNumber, type Value, type Variables } from "./value.ts";

/** A number as C writes it, if that differs from what the parser reads: `0xFF`, `3u`, `1.5f`. */
const C_NUMBER = /(?<![\w.])(?:(0x[\da-f]+)(?:ul{0,2})?|((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(?:f|ul{0,2}))\b/gi;

/** Parses an expression into closures, with its constant parts worked out. All its errors point `at`. */
export function compileExpression(text: string, variables: Variables, at: Span): Staged<Value> {
  try {
    // A whole name comes first, because a mesh may be called `my-model`.
    const staged = variables.get(text) ?? compile(parse(text), variables, 0);
    const get = (moment: Moment) => {
      try {
        return staged.get(moment);
      } catch (error) {
        throw locate(error, at);
      }
    };
    return derived([staged], get);
  } catch (error) {
    throw locate(error, at);
  }
}

const ANGLE_CALL = /\b(perspective|rotate[XYZ]|sin|cos|tan)\s*\(/g;

/** The first argument of each call that takes an angle: its text, and its value unless that varies. */
export function anglesIn(expression: string, variables: Variables): { name: string; text: string; value?: number }[] {
  return [...expression.matchAll(ANGLE_CALL)].map(({ 0: opening, 1: name, index }) => {
    const start = index + opening.length;
    let end = start;
    for (let depth = 0; end < expression.length && (depth > 0 || !",)".includes(expression[end])); end++)
      depth += Number("([".includes(expression[end])) - Number(")]".includes(expression[end]));
    const text = expression.slice(start, end).trim();
    try {
      const staged = compile(parse(text), variables, 0);
      return { name, text, value: staged.varies ? undefined : toNumber(settled(staged)) };
    } catch {
      // It uses the variable of a loop.
      return { name, text };
    }
  });
}

function parse(text: string): jsep.Expression {
  checkLimit(text.length, "characters in an expression");
  if (/^\s*-?\d+,\d+\s*$/.test(text)) {
    throw new InputError(`"${text}" has a decimal comma`, { help: `write ${text.replace(",", ".")}` });
  }
  try {
    return jsep(text.replace(C_NUMBER, (_, hex?: string, decimal?: string) => decimal ?? String(Number(hex))));
  } catch (error) {
    if (error instanceof RangeError) throw limitError("levels in an expression");
    const reason = error instanceof Error ? error.message : String(error);
    throw new InputError(`cannot read the expression: ${reason[0].toLowerCase()}${reason.slice(1)}`);
  }
}

function compile(expression: jsep.Expression | null, variables: Variables, depth: number): Staged<Value> {
  checkLimit(depth, "levels in an expression");
  const inner = (child: jsep.Expression | null) => compile(child, variables, depth + 1);
  const node = expression as jsep.CoreExpression | null;
  switch (node?.type) {
    case "Literal":
      if (typeof node.value === "number" || typeof node.value === "boolean") return constant(Number(node.value));
      throw new InputError(`${node.raw} is not a number`);
    case "Identifier":
      return variable(node.name, variables);
    case "MemberExpression":
      if (node.computed) return element(inner(node.object), inner(node.property));
      return variable(dottedName(node), variables);
    case "ArrayExpression": {
      const items = node.elements.map(inner);
      return derived(items, (moment) => boundedList(items.map((item) => item.get(moment))));
    }
    case "UnaryExpression": {
      const operand = inner(node.argument);
      if (node.operator === "+") return operand;
      if (node.operator !== "-") throw unknownOperator(node.operator);
      return derived([operand], (moment) => product(-1, operand.get(moment)));
    }
    case "BinaryExpression": {
      const apply = OPERATORS.get(node.operator);
      if (!apply) throw unknownOperator(node.operator);
      const [left, right] = [inner(node.left), inner(node.right)];
      return derived([left, right], (moment) => apply(left.get(moment), right.get(moment)));
    }
    case "CallExpression":
      return call(String(node.callee.name ?? "…"), node.arguments.map(inner));
    default:
      throw new InputError("expected one expression", {
        help: "it has numbers, names, [vectors], + - * / % and calls",
      });
  }
}

/** Such as `bunny.position.address`. */
function dottedName(expression: jsep.Expression): string {
  const node = expression as jsep.CoreExpression;
  if (node.type === "MemberExpression" && !node.computed) return `${dottedName(node.object)}.${node.property.name}`;
  return node.type === "Identifier" ? node.name : "…";
}

function unknownOperator(operator: string): InputError {
  const help = operator === "^" || operator === "**" ? "use pow(base, exponent)" : "use + - * / or %";
  return new InputError(`expressions have no operator ${operator}`, { help });
}

function variable(name: string, variables: Variables): Staged<Value> {
  const found = variables.get(name);
  if (!found)
    throw new InputError(`unknown name "${name}" in an expression`, { help: suggest(name, variables.keys()) });
  return found;
}

function element(list: Staged<Value>, index: Staged<Value>): Staged<Value> {
  return derived([list, index], (moment) => {
    const [items, i] = [list.get(moment), toNumber(index.get(moment))];
    if (!isList(items)) throw new InputError("only a list can be indexed");
    if (!(i in items)) throw new InputError(`a list of ${items.length} has no item ${i}`);
    return items[i];
  });
}

function call(name: string, operands: readonly Staged<Value>[]): Staged<Value> {
  const builtin = BUILTINS.get(name);
  if (!builtin) throw new InputError(`unknown function "${name}"`, { help: suggest(name, BUILTINS.keys()) });
  const { parameters, variadic, apply } = builtin;
  if (operands.length < parameters.length || (operands.length > parameters.length && !variadic)) {
    throw new InputError(
      `${name}(${parameters.join(", ")}) takes ${parameters.length}, not ${operands.length} arguments`,
    );
  }
  return derived(operands, (moment) => apply(operands.map((operand) => operand.get(moment))));
}

/** A number, a boolean as 0 or 1, an expression, or a list of those. */
export function compileValue(tree: Tree, variables: Variables): Staged<Value> {
  const { at } = tree;
  if (tree.kind === "list") {
    const items = mapAll(itemsOf(tree), (item) => compileValue(item, variables));
    return derived(items, (moment) => {
      try {
        return boundedList(items.map((item) => item.get(moment)));
      } catch (error) {
        throw locate(error, at);
      }
    });
  }
  const value = tree.kind === "scalar" ? tree.value : null;
  if (typeof value === "string") return compileExpression(value, variables, at);
  if (typeof value === "number" || typeof value === "boolean") return constant(Number(value));
  throw new InputError(`expected a number, found ${describe(tree)}`, { at });
}
