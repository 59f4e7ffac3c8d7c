import { EXITS } from "../language/keywords.ts";
import { attempt } from "../language/report.ts";
import type { Token } from "../language/token.ts";
import type { Cursor } from "./cursor.ts";
import { parseAttributes, parseCondition, parseDeclaration, startsDeclaration } from "./declarations.ts";
import { parseExpression } from "./expressions.ts";
import type { ArmSyntax, AttributeSyntax, DeclarationSyntax, StatementSyntax } from "./syntax.ts";

/** The next declaration of the shader, a function's body included, or nothing at its end. */
export function parseGlobal(cursor: Cursor): DeclarationSyntax | undefined {
  cursor.forget();
  while (cursor.is(";")) cursor.language.require("460", cursor.next(), 'a ";" by itself, outside functions,');
  if (cursor.peek().kind === "end") return undefined;
  return cursor.recovering(() => {
    const declaration = parseDeclaration(cursor);
    if (declaration.kind !== "function" || cursor.accept(";")) return declaration;
    if (!cursor.is("{")) cursor.unexpected('"{" or ";"');
    return { ...declaration, body: parseBody(cursor) };
  });
}

function parseBody(cursor: Cursor): StatementSyntax[] {
  const opener = cursor.expect("{");
  const body: StatementSyntax[] = [];
  while (!cursor.is("}") && cursor.peek().kind !== "end") body.push(cursor.recovering(parseNested));
  attempt(() => cursor.close(opener));
  return body;
}

const parseNested = (cursor: Cursor) => cursor.nested(parseStatement);

/** The body of an `if` or a loop, which is one level deeper with braces as without. */
const parseDependent = (cursor: Cursor) => (cursor.is("{") ? parseStatement(cursor) : parseNested(cursor));

function parseIf(cursor: Cursor, attributes: readonly AttributeSyntax[]): StatementSyntax {
  const arms: ArmSyntax[] = [];
  const at = cursor.peek();
  let hasElse: boolean;
  do {
    arms.push({ at: cursor.next(), test: inBrackets(cursor, parseExpression), body: parseDependent(cursor) });
    hasElse = Boolean(cursor.accept("else"));
  } while (hasElse && cursor.is("if"));
  return { kind: "if", at, arms, otherwise: hasElse ? parseDependent(cursor) : undefined, attributes };
}

function parseStatement(cursor: Cursor): StatementSyntax {
  const attributes = parseAttributes(cursor);
  const at = cursor.peek();
  switch (at.text) {
    case "if":
      return parseIf(cursor, attributes);
    case "switch":
      cursor.next();
      return { kind: "switch", at, selector: inBrackets(cursor, parseExpression), body: parseBody(cursor), attributes };
    case "for":
    case "while":
    case "do":
      return parseLoop(cursor, cursor.next(), attributes);
  }
  if (attributes.length > 0) cursor.unexpected("if, switch or a loop after the attribute");
  switch (at.text) {
    case "{":
      return { kind: "compound", at, body: parseBody(cursor) };
    case "case":
    case "default": {
      cursor.next();
      const value = at.text === "case" ? parseExpression(cursor) : undefined;
      cursor.expect(":");
      return { kind: "case", at, value };
    }
    case "return":
    case "break":
    case "continue":
      return parseJump(cursor);
    default:
      return EXITS.has(at.text) && !cursor.isName(at) ? parseJump(cursor) : parseSimple(cursor);
  }
}

function parseJump(cursor: Cursor): StatementSyntax {
  const at = cursor.next();
  const value = at.text === "return" && !cursor.is(";") && !cursor.is("}") ? parseExpression(cursor) : undefined;
  cursor.semicolon();
  return { kind: "jump", at, value };
}

/** A declaration, an expression or nothing, with its semicolon. */
function parseSimple(cursor: Cursor): StatementSyntax {
  const at = cursor.peek();
  if (cursor.accept(";")) return { kind: "compound", at, body: [] };
  if (!startsDeclaration(cursor)) {
    const expression = parseExpression(cursor);
    cursor.semicolon();
    return { kind: "expression", at, expression };
  }
  const declaration = parseDeclaration(cursor);
  if (declaration.kind !== "function") return declaration;
  if (cursor.is("{")) {
    const help = 'if this one is meant to be global, a "}" is missing above';
    cursor.report.fail(cursor.peek(), "a function cannot be defined inside another", { help });
  }
  cursor.semicolon();
  return declaration;
}

function parseLoop(cursor: Cursor, at: Token, attributes: readonly AttributeSyntax[]): StatementSyntax {
  const parseTest = () => (startsDeclaration(cursor) ? parseCondition(cursor) : parseExpression(cursor));
  if (at.text === "do") {
    const body = parseDependent(cursor);
    cursor.expect("while");
    const test = inBrackets(cursor, parseExpression);
    cursor.semicolon();
    return { kind: "loop", at, test, body, attributes };
  }
  const head = inBrackets(cursor, () => {
    if (at.text === "while") return { test: parseTest() };
    const start = parseSimple(cursor);
    const test = cursor.is(";") ? undefined : parseTest();
    cursor.expect(";");
    return { start, test, step: cursor.is(")") ? undefined : parseExpression(cursor) };
  });
  return { kind: "loop", at, ...head, body: parseDependent(cursor), attributes };
}

function inBrackets<T>(cursor: Cursor, parse: (cursor: Cursor) => T): T {
  const opener = cursor.expect("(");
  const result = parse(cursor);
  cursor.close(opener);
  return result;
}
