import type { Loop, Statement } from "../language/tree.ts";
import type { Numeric } from "../language/types.ts";
import { literalWords } from "./constants.ts";
import { discard, evaluate } from "./expressions.ts";
import type { Id } from "./module.ts";
import type { Writer } from "./writer.ts";

/** Leaves out what cannot be reached. */
export function writeStatements(writer: Writer, statements: readonly Statement[]): void {
  for (const statement of statements) {
    if (!writer.frame.code.isReachable) return;
    writer.module.at = statement.at;
    writeStatement(writer, statement);
  }
}

function writeStatement(writer: Writer, statement: Statement): void {
  const { code, breaks, continues } = writer.frame;
  switch (statement.kind) {
    case "evaluate":
      discard(writer, statement.expression);
      break;
    case "if":
      writeIf(writer, statement);
      break;
    case "switch":
      writeSwitch(writer, statement);
      break;
    case "loop":
      writeLoop(writer, statement);
      break;
    case "break":
      code.jump(breaks[breaks.length - 1]);
      break;
    case "continue":
      code.jump(continues[continues.length - 1]);
      break;
    case "return":
      if (statement.result) code.end("ReturnValue", [evaluate(writer, statement.result)]);
      else code.end("Return", []);
      break;
    case "exit":
      writeExit(writer, statement.instruction);
  }
}

function writeExit({ module, frame: { code } }: Writer, instruction: string): void {
  if (instruction === "TerminateInvocation") module.extensions.add("KHR_terminate_invocation");
  if (instruction !== "DemoteToHelperInvocation") code.end(instruction, []);
  else {
    module.capabilities.add(instruction);
    code.write(instruction, []);
  }
}

/** Each `else if` lies inside the one before it. */
function writeIf(writer: Writer, { arms, otherwise, control }: Statement & { kind: "if" }): void {
  const { code } = writer.frame;
  const merges: Id[] = [];
  for (const arm of arms) {
    writer.module.at = arm.at;
    const hasElse = arm !== arms.at(-1) || otherwise.length > 0;
    const { merge, second } = code.fork(evaluate(writer, arm.test), arm === arms[0] ? control : [0], hasElse);
    writeStatements(writer, arm.body);
    code.jump(merge);
    if (second) code.begin(second);
    merges.push(merge);
  }
  writeStatements(writer, otherwise);
  for (const merge of merges.reverse()) {
    code.jump(merge);
    code.begin(merge);
  }
}

function writeSwitch(writer: Writer, { selector, cases, control }: Statement & { kind: "switch" }): void {
  const { module } = writer;
  const { code, breaks } = writer.frame;
  const value = evaluate(writer, selector);
  const labels = cases.map(() => module.newId());
  const merge = module.newId();
  const fallback = labels[cases.findIndex((each) => each.labels.includes(undefined))] ?? merge;
  const { scalar } = selector.type as Numeric;
  const pairs = cases.flatMap((each, i) =>
    each.labels.flatMap((label) => (label === undefined ? [] : [...literalWords(label, scalar), labels[i]])),
  );
  code.write("SelectionMerge", [merge, ...control]);
  code.end("Switch", [value, fallback].concat(pairs), [fallback].concat(labels));
  breaks.push(merge);
  cases.forEach(({ body }, i) => {
    code.begin(labels[i]);
    writeStatements(writer, body);
    code.runInto(labels[i + 1] ?? merge);
  });
  breaks.pop();
  code.begin(merge);
}

function writeLoop(writer: Writer, { prelude, test, testsFirst, step, body, control, at }: Loop & Statement): void {
  const { module } = writer;
  const { code, breaks, continues } = writer.frame;
  const [header, start, next, merge] = Array.from({ length: 4 }, () => module.newId());
  code.jump(header);
  code.begin(header);
  code.write("LoopMerge", [merge, next, ...control]);
  code.jump(start);
  code.begin(start);
  if (test && testsFirst) {
    const inside = module.newId();
    writeStatements(writer, prelude);
    const goesOn = evaluate(writer, test);
    code.branch(goesOn, inside, merge);
    code.begin(inside);
  }
  breaks.push(merge);
  continues.push(next);
  writeStatements(writer, body);
  breaks.pop();
  continues.pop();
  code.runInto(next);

  code.begin(next);
  module.at = (step ?? test)?.at ?? at;
  if (code.isReachable && step) discard(writer, step);
  if (code.isReachable && test && !testsFirst) code.branch(evaluate(writer, test), header, merge);
  else code.end("Branch", [header]);
  code.begin(merge);
}
