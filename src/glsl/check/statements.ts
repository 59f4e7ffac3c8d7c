import { ALREADY_REPORTED } from "../../base/problems.ts";
import { EXITS } from "../language/keywords.ts";
import { attempt, noteAt } from "../language/report.ts";
import type { Token } from "../language/token.ts";
import type { Arm, Expression, Statement, SwitchCase, Variable } from "../language/tree.ts";
import { isIntegerScalar, type Numeric, nameOf, SCALARS, VOID } from "../language/types.ts";
import type { ExpressionSyntax, FunctionSyntax, LoopSyntax, StatementSyntax, SwitchSyntax } from "../parse/syntax.ts";
import { checkAttributes } from "./attributes.ts";
import { declareBlock } from "./blocks.ts";
import type { Context, FunctionState } from "./context.ts";
import { convert, promotes, withScalars } from "./conversions.ts";
import { checkExpression, checkFixedInteger, checkValue, reference } from "./expressions.ts";
import { declareFunction } from "./functions.ts";
import { condition } from "./operators.ts";
import { declareQualifiers } from "./stage-layout.ts";
import { declarePrecision } from "./type-specifiers.ts";
import { declareVariables } from "./variables.ts";

/** Appends what a statement or a declaration does when it runs. One that is wrong is reported, and does nothing. */
export function checkStatement(context: Context, syntax: StatementSyntax, into: Statement[]): Statement[] {
  // Deep nesting recurs through here, so it spares the stack the frames of `attempt`.
  try {
    for (const statement of checkKind(context, syntax)) into.push(statement);
  } catch (error) {
    if (error !== ALREADY_REPORTED) throw error;
  }
  return into;
}

/** For a body that shares the scope of its head. */
function checkUnscoped(context: Context, syntax: StatementSyntax): Statement[] {
  const statements: Statement[] = [];
  for (const each of syntax.kind === "compound" ? syntax.body : [syntax]) checkStatement(context, each, statements);
  return statements;
}

function checkScoped(context: Context, syntax: StatementSyntax): Statement[] {
  context.openScope();
  const statements = checkUnscoped(context, syntax);
  context.closeScope();
  return statements;
}

const checkTest = (context: Context, syntax: ExpressionSyntax) =>
  attempt(() => condition(context, checkValue(context, syntax)));

function checkKind(context: Context, syntax: StatementSyntax): Statement[] {
  const { at } = syntax;
  switch (syntax.kind) {
    case "variables":
      return declareVariables(context, syntax);
    case "compound":
      return checkScoped(context, syntax);
    case "expression":
      return [{ kind: "evaluate", at, expression: checkExpression(context, syntax.expression) }];
    case "if":
    case "switch":
    case "loop": {
      const state = context.function as FunctionState;
      state.inside.push(syntax.kind);
      context.openScope();
      const statements =
        syntax.kind === "if"
          ? checkIf(context, syntax)
          : syntax.kind === "loop"
            ? checkLoop(context, syntax)
            : checkSwitch(context, syntax);
      context.closeScope();
      state.inside.pop();
      return statements;
    }
    case "jump":
      return [checkJump(context, at, syntax.value)];
    case "case":
      return context.report.fail(at, `"${at.text}" must stand directly inside a switch`);
    case "function":
      checkFunction(context, syntax);
      break;
    case "block":
      declareBlock(context, syntax);
      break;
    case "qualifiers":
      declareQualifiers(context, syntax);
      break;
    case "precision":
      declarePrecision(context, at, syntax.type);
      break;
    case "broken":
      for (const name of syntax.names) context.excused.add(name);
      if (context.function) context.function.hasReturned ||= syntax.names.includes("return");
      else context.hasWrongMode = true;
  }
  return [];
}

function checkIf(context: Context, syntax: StatementSyntax & { kind: "if" }): Statement[] {
  const control = checkAttributes(context, syntax.attributes, "selection");
  const arms: Arm[] = [];
  for (const arm of syntax.arms) {
    const test = checkTest(context, arm.test);
    const body = checkScoped(context, arm.body);
    if (test) arms.push({ at: arm.at, test, body });
  }
  const otherwise = syntax.otherwise ? checkScoped(context, syntax.otherwise) : [];
  return [{ kind: "if", at: syntax.at, arms, otherwise, control }];
}

function checkFunction(context: Context, syntax: FunctionSyntax): void {
  const { report } = context;
  const { at, body } = syntax;
  const header = declareFunction(context, syntax);
  if (!body) return;
  const self = header?.self;
  if (self?.definition)
    report.error(at, `"${at.text}" is already defined`, noteAt(self.definition.at, "the first body is here"));
  const state: FunctionState = { self, inside: [], hasReturned: false };
  context.function = state;
  context.openScope();
  const variables = syntax.parameters.flatMap(({ at: start, declarators: [declarator] }, i): Variable[] => {
    const parameter = header?.parameters[i];
    const where = declarator?.at ?? start;
    if (!parameter) {
      if (declarator) context.declare({ kind: "broken", at: where });
      return [];
    }
    const { type, qualifiers } = parameter;
    const variable: Variable = { name: declarator ? where.text : "", at: where, type, storage: "local", qualifiers };
    if (declarator) context.declare({ kind: "variable", at: where, variable });
    return [variable];
  });
  const statements = checkUnscoped(context, { kind: "compound", at, body });
  if (self) self.definition = { at, variables, body: statements };
  context.closeScope();
  context.function = undefined;
  if (self && self.result !== VOID && !state.hasReturned)
    report.error(at, `"${at.text}" never returns its ${nameOf(self.result)}`);
}

function checkJump(context: Context, at: Token, value: ExpressionSyntax | undefined): Statement {
  const { language, report } = context;
  const state = context.function as FunctionState;
  const exit = EXITS.get(at.text);
  if (exit) {
    language.requireStage(exit.stages, at);
    return { kind: "exit", at, instruction: exit.instruction };
  }
  if (at.text === "break" || at.text === "continue") {
    const isInside = state.inside.includes("loop") || (at.text === "break" && state.inside.includes("switch"));
    if (!isInside) report.fail(at, `"${at.text}" must stand inside a loop${at.text === "break" ? " or a switch" : ""}`);
    return { kind: at.text, at };
  }
  state.hasReturned = true;
  const given = value && checkValue(context, value);
  if (!state.self) return { kind: "return", at };
  const { name, result } = state.self;
  if (given && result === VOID) report.fail(at, `"${name}" is void, so it cannot return a value`);
  if (!given && result !== VOID) report.fail(at, `"${name}" must return ${nameOf(result)}`);
  const complain = (from: string, to: string) => `"${name}" returns ${to}, not ${from}`;
  return { kind: "return", at, result: given && convert(context, given, result, at, complain) };
}

function checkLoop(context: Context, syntax: LoopSyntax): Statement[] {
  const { at, start, test: given } = syntax;
  const control = checkAttributes(context, syntax.attributes, "loop");
  if (at.text === "do") {
    const body = checkScoped(context, syntax.body);
    const test = checkTest(context, given as ExpressionSyntax);
    return [{ kind: "loop", at, prelude: [], test, testsFirst: false, body, control }];
  }
  const before = start ? checkStatement(context, start, []) : [];
  let prelude: Statement[] = [];
  let test: Expression | undefined;
  if (given?.kind === "variables") {
    prelude = declareVariables(context, given);
    const meaning = context.lookUp(given.declarators[0].at.text);
    if (meaning?.kind === "variable")
      test = attempt(() => condition(context, reference(context, meaning.variable, meaning.at)));
  } else if (given) test = checkTest(context, given);
  const step = attempt(() => syntax.step && checkExpression(context, syntax.step));
  return [
    ...before,
    { kind: "loop", at, prelude, test, testsFirst: true, step, body: checkUnscoped(context, syntax.body), control },
  ];
}

function checkSwitch(context: Context, syntax: SwitchSyntax): Statement[] {
  const { report } = context;
  const control = checkAttributes(context, syntax.attributes, "selection");
  const selector = attempt(() => {
    const given = checkValue(context, syntax.selector);
    if (!isIntegerScalar(given.type)) report.fail(given.at, `a switch needs an integer, not ${nameOf(given.type)}`);
    const { bits, family } = (given.type as Numeric).scalar;
    return bits < 32 ? withScalars(given, family === "int" ? SCALARS.int : SCALARS.uint) : given;
  });
  const cases: SwitchCase[] = [];
  const seen = new Map<bigint | undefined, Token>();
  syntax.body.forEach((each, i) => {
    if (each.kind !== "case") {
      checkStatement(context, each, cases.at(-1)?.body ?? []);
      if (i === 0 && each.kind !== "broken") report.error(each.at, "a switch must start with a case");
      return;
    }
    if (syntax.body[i - 1]?.kind !== "case") cases.push({ labels: [], body: [] });
    if (i === syntax.body.length - 1) {
      const isStrict = context.language.has("460 es320") || !context.language.has("440 es310");
      report[isStrict ? "pedantic" : "warn"](each.at, "the last case of a switch needs a statement", {
        help: "add `break;`",
      });
    }
    attempt(() => {
      const label = each.value && checkLabel(context, each.value, selector);
      const earlier = seen.get(label);
      const spelt = label === undefined ? "default" : `case ${label}`;
      if (earlier) report.fail(each.at, `this switch already has a ${spelt}`, noteAt(earlier, "it is here"));
      seen.set(label, each.at);
      cases[cases.length - 1].labels.push(label);
    });
  });
  return selector ? [{ kind: "switch", at: syntax.at, selector, cases, control }] : [];
}

function checkLabel(context: Context, syntax: ExpressionSyntax, selector: Expression | undefined): bigint {
  const { language, report } = context;
  const [label, value] = checkFixedInteger(context, syntax, "a case");
  if (!selector) return value;
  const [from, to] = [label.type, selector.type].map((type) => (type as Numeric).scalar);
  if (from.bits > to.bits || (!promotes(language, from, to) && !promotes(language, to, from))) {
    report.pedantic(label.at, `this case is ${from.name}, but the switch is on ${to.name}`);
  }
  return BigInt(withScalars(label, to).value?.[0] ?? value);
}
