import { closest } from "../../base/suggest.ts";
import { QUALIFIER_WORDS } from "../language/keywords.ts";
import { builtInType } from "../language/type-names.ts";
import type { Cursor } from "./cursor.ts";
import { parseArguments, parseAssignment, parseInitializer } from "./expressions.ts";
import type {
  AttributeSyntax,
  DeclarationSyntax,
  DeclaratorSyntax,
  QualifierSyntax,
  SizeSyntax,
  TypeSyntax,
  VariablesSyntax,
} from "./syntax.ts";

/** Whether a declaration starts here. No names need to be known for that: only there does a name follow a name. */
export function startsDeclaration(cursor: Cursor): boolean {
  const first = cursor.peek();
  if (first.kind !== "name") return false;
  if (first.text === "struct" || first.text === "precision" || startsQualifier(cursor)) return true;
  let ahead = 1;
  for (let depth = 0; depth > 0 || cursor.peek(ahead).text === "["; ahead++) {
    const { kind, text } = cursor.peek(ahead);
    if (kind === "end" || text === ";") return false;
    depth += Number(text === "[") - Number(text === "]");
  }
  return cursor.peek(ahead).kind === "name";
}

function startsQualifier(cursor: Cursor): boolean {
  const { text } = cursor.peek();
  if (text === "layout") return true;
  const word = QUALIFIER_WORDS.get(text);
  if (!word) return false;
  // One whose extension is missing is still taken for a qualifier where it looks like one, to say so.
  if (text === "nonuniformEXT" || !cursor.language.has(word.needs)) return cursor.peek(1).kind === "name";
  return true;
}

/** Up to and including the semicolon, or for a function up to its body. */
export function parseDeclaration(cursor: Cursor): DeclarationSyntax {
  const leading = parseAttributes(cursor);
  const at = cursor.peek();
  if (cursor.accept("precision")) {
    if (QUALIFIER_WORDS.get(cursor.peek().text)?.group !== "precision") cursor.unexpected("lowp, mediump or highp");
    const declaration = { kind: "precision", at: cursor.next(), type: parseType(cursor) } as const;
    cursor.semicolon();
    return declaration;
  }
  const qualifiers = parseQualifiers(cursor);
  if (qualifiers.length > 0) {
    if (cursor.accept(";")) return { kind: "qualifiers", at, qualifiers, names: [] };
    const after = cursor.isName(cursor.peek()) ? cursor.peek(1).text : "";
    if (after === "{") return parseBlock(cursor, qualifiers);
    if ((after === ";" || after === ",") && !builtInType(cursor.peek().text)) {
      const names = separated(cursor, () => cursor.newName());
      cursor.semicolon();
      return { kind: "qualifiers", at, qualifiers, names };
    }
  }
  const type = parseType(cursor);
  // A struct that lacks its semicolon runs into the next declaration.
  const runsOn = type.members && cursor.peek().startsLine && startsDeclaration(cursor);
  if (!runsOn && cursor.peek().kind === "name" && cursor.peek(1).text === "(") {
    const name = cursor.newName();
    const parameters = parseParameters(cursor);
    const attributes = [...leading, ...parseAttributes(cursor)];
    return { kind: "function", at: name, qualifiers, type, parameters, attributes };
  }
  const declarators = cursor.is(";") || runsOn ? [] : separated(cursor, () => parseDeclarator(cursor, true));
  cursor.semicolon();
  return { kind: "variables", at, qualifiers, type, declarators };
}

/** The `bool b = …` that a loop may have for its condition. */
export function parseCondition(cursor: Cursor): VariablesSyntax {
  const at = cursor.peek();
  const qualifiers = parseQualifiers(cursor);
  const type = parseType(cursor);
  const declarator = parseDeclarator(cursor, true);
  if (!declarator.initializer) cursor.unexpected('"="');
  return { kind: "variables", at, qualifiers, type, declarators: [declarator] };
}

/** `[[a, b(1)]]`, if it is there. */
export function parseAttributes(cursor: Cursor): AttributeSyntax[] {
  if (!cursor.is("[") || cursor.peek(1).text !== "[") return [];
  const openers = [cursor.next(), cursor.next()];
  const attributes = separated(cursor, () => {
    if (!cursor.isName(cursor.peek())) cursor.unexpected("the name of an attribute");
    return { at: cursor.next(), operands: cursor.is("(") ? parseArguments(cursor) : [] };
  });
  for (const opener of openers) cursor.close(opener);
  return attributes;
}

function separated<T>(cursor: Cursor, parse: () => T): T[] {
  const items = [parse()];
  while (cursor.accept(",")) items.push(parse());
  return items;
}

function parseQualifiers(cursor: Cursor): QualifierSyntax[] {
  const qualifiers: QualifierSyntax[] = [];
  while (startsQualifier(cursor)) {
    const at = cursor.next();
    if (at.text !== "layout") {
      qualifiers.push({ at, isLayout: false });
      continue;
    }
    const opener = cursor.expect("(");
    do {
      if (cursor.peek().kind !== "name") cursor.unexpected("a layout qualifier");
      const name = cursor.next();
      qualifiers.push({ at: name, isLayout: true, value: cursor.accept("=") && parseAssignment(cursor) });
    } while (cursor.accept(","));
    cursor.close(opener);
  }
  return qualifiers;
}

function parseType(cursor: Cursor): TypeSyntax {
  const keyword = cursor.accept("struct");
  if (keyword) {
    const at = cursor.is("{") ? keyword : cursor.newName();
    return { at, members: cursor.nested(parseMembers), sizes: parseSizes(cursor) };
  }
  if (!cursor.isName(cursor.peek())) cursor.unexpected("a type");
  const at = cursor.next();
  const next = cursor.peek();
  const isFollowedByType = next.kind === "name" && !next.startsLine && cursor.peek(1).kind === "name";
  const meant = isFollowedByType && !builtInType(at.text) && closest(at.text, [...QUALIFIER_WORDS.keys(), "struct"]);
  if (meant) cursor.report.fail(at, `there is no qualifier "${at.text}"`, { help: `did you mean "${meant}"?` });
  return { at, sizes: parseSizes(cursor) };
}

function parseSizes(cursor: Cursor): SizeSyntax[] {
  const sizes: SizeSyntax[] = [];
  for (let at = cursor.accept("["); at; at = cursor.accept("[")) {
    sizes.push({ at, size: cursor.is("]") ? undefined : parseAssignment(cursor) });
    cursor.close(at);
  }
  return sizes;
}

function parseDeclarator(cursor: Cursor, takesInitializer: boolean): DeclaratorSyntax {
  const at = cursor.newName();
  const sizes = parseSizes(cursor);
  return { at, sizes, initializer: takesInitializer && cursor.accept("=") ? parseInitializer(cursor) : undefined };
}

function parseMembers(cursor: Cursor): VariablesSyntax[] {
  const opener = cursor.expect("{");
  const members: VariablesSyntax[] = [];
  do {
    const at = cursor.peek();
    const qualifiers = parseQualifiers(cursor);
    const type = parseType(cursor);
    const declarators = separated(cursor, () => parseDeclarator(cursor, false));
    if (cursor.is("=")) cursor.report.fail(cursor.peek(), "a member cannot have an initializer");
    cursor.semicolon();
    members.push({ kind: "variables", at, qualifiers, type, declarators });
  } while (!cursor.is("}") && cursor.peek().kind !== "end");
  cursor.close(opener);
  return members;
}

function parseBlock(cursor: Cursor, qualifiers: readonly QualifierSyntax[]): DeclarationSyntax {
  const at = cursor.newName();
  const members = parseMembers(cursor);
  const isBare = cursor.is(";") || (cursor.peek().startsLine && startsDeclaration(cursor));
  const instance = isBare ? undefined : parseDeclarator(cursor, true);
  cursor.semicolon();
  return { kind: "block", at, qualifiers, members, instance };
}

function parseParameters(cursor: Cursor): VariablesSyntax[] {
  const opener = cursor.expect("(");
  if (cursor.is("void") && cursor.peek(1).text === ")") cursor.next();
  const parseParameter = (): VariablesSyntax => {
    const at = cursor.peek();
    const qualifiers = parseQualifiers(cursor);
    const type = parseType(cursor);
    const declarators = cursor.peek().kind === "name" ? [parseDeclarator(cursor, false)] : [];
    if (cursor.is("=")) {
      cursor.report.fail(cursor.peek(), "GLSL has no default arguments", { help: "add an overload without this one" });
    }
    return { kind: "variables", at, qualifiers, type, declarators };
  };
  const parameters = cursor.is(")") ? [] : separated(cursor, parseParameter);
  cursor.close(opener);
  return parameters;
}
