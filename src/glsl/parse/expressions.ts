import { ASSIGNMENTS, PRECEDENCE } from "../language/operators.ts";
import { builtInType } from "../language/type-names.ts";
import type { Cursor } from "./cursor.ts";
import type { ExpressionSyntax, InitializerSyntax } from "./syntax.ts";

const SUFFIXES = new Set(["(", "[", ".", "++", "--"]);
const PREFIXES = new Set(["+", "-", "!", "~", "++", "--"]);

/** With the comma operator. */
export function parseExpression(cursor: Cursor): ExpressionSyntax {
  let left = parseAssignment(cursor);
  while (cursor.is(",")) left = { kind: "binary", at: cursor.next(), left, right: parseAssignment(cursor) };
  return left;
}

export function parseAssignment(cursor: Cursor): ExpressionSyntax {
  const left = parseBinary(cursor, 1);
  if (cursor.is("?")) {
    const at = cursor.next();
    const yes = cursor.nested(parseExpression);
    cursor.expect(":");
    return { kind: "conditional", at, test: left, yes, no: cursor.nested(parseAssignment) };
  }
  if (!ASSIGNMENTS.has(cursor.peek().text)) return left;
  return { kind: "binary", at: cursor.next(), left, right: cursor.nested(parseAssignment) };
}

export function parseInitializer(cursor: Cursor): InitializerSyntax {
  const at = cursor.accept("{");
  if (!at) return parseAssignment(cursor);
  const items: InitializerSyntax[] = [];
  while (!cursor.is("}")) {
    items.push(cursor.nested(parseInitializer));
    if (!cursor.accept(",")) break;
  }
  cursor.close(at);
  return { kind: "list", at, items };
}

/** From the opening bracket to the closing one. */
export function parseArguments(cursor: Cursor): ExpressionSyntax[] {
  const opener = cursor.expect("(");
  const operands: ExpressionSyntax[] = [];
  if (cursor.is("void") && cursor.peek(1).text === ")") cursor.next();
  if (!cursor.is(")")) {
    do operands.push(cursor.nested(parseAssignment));
    while (cursor.accept(","));
  }
  cursor.close(opener);
  return operands;
}

function parseBinary(cursor: Cursor, lowest: number): ExpressionSyntax {
  let left = parseUnary(cursor);
  for (;;) {
    const precedence = PRECEDENCE.get(cursor.peek().text) ?? 0;
    if (precedence < lowest) return left;
    left = { kind: "binary", at: cursor.next(), left, right: cursor.nested(() => parseBinary(cursor, precedence + 1)) };
  }
}

function parseUnary(cursor: Cursor): ExpressionSyntax {
  if (PREFIXES.has(cursor.peek().text))
    return { kind: "prefix", at: cursor.next(), operand: cursor.nested(parseUnary) };
  for (let base = parsePrimary(cursor); ; ) {
    const at = cursor.peek();
    if (!SUFFIXES.has(at.text)) return base;
    if (at.text === "(") base = { kind: "call", at, callee: base, operands: parseArguments(cursor) };
    else if (cursor.accept("[")) {
      base = { kind: "index", at, base, index: cursor.is("]") ? undefined : cursor.nested(parseExpression) };
      cursor.close(at);
    } else if (cursor.accept(".")) {
      if (!cursor.isName(cursor.peek())) cursor.unexpected("the name of a member");
      base = { kind: "field", at: cursor.next(), base };
    } else base = { kind: "postfix", at: cursor.next(), operand: base };
  }
}

function parsePrimary(cursor: Cursor): ExpressionSyntax {
  const at = cursor.peek();
  if (at.kind === "number" || at.kind === "string" || at.text === "true" || at.text === "false") {
    return { kind: "literal", at: cursor.next() };
  }
  if (cursor.isName(at) || at.text === "nonuniformEXT") return { kind: "name", at: cursor.next() };
  if (!cursor.accept("(")) cursor.unexpected("an expression");
  const first = cursor.peek();
  if (cursor.peek(1).text === ")" && builtInType(first.text)?.needs === "") {
    cursor.report.fail(first, "GLSL has no casts", { help: `call the constructor: ${first.text}(value)` });
  }
  const inner = cursor.nested(parseExpression);
  cursor.close(at);
  return inner;
}
