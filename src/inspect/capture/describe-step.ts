import { basename } from "node:path";
import type { Operation } from "../../commands/command-buffer.ts";
import type { FrameEvent } from "../../report/debugger/capture.ts";
import { attachmentsOf, describeAttachment, describeOperation } from "../describe-operation.ts";
import { type Described, describeState, type State } from "../describe-state.ts";
import { commandPlace, placeText } from "../listing-parts.ts";
import type { FrameStep } from "./list-steps.ts";

const LONGEST_TEXT = 200;
const DEEPEST_LABEL = 8;

export const shortened = (text: string): string =>
  text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text;

function commandOf({ kind, command }: Operation): string {
  // A draw that reads an attachment ends one pass and begins another.
  if (kind === "beginPass" && command.startsWith("draw")) return "(pass resumes)";
  // A block's values are written for each frame, by no command of the scene's.
  return command === "buffers" ? kind : command;
}

function subjectOf(operation: Operation): string {
  if (operation.kind === "draw") return operation.state.pipeline;
  if (operation.kind === "dispatch") return operation.pipeline;
  if (operation.kind !== "beginPass") return "";
  return [...new Set(attachmentsOf(operation).map(([, { target }]) => target.image.name))].join(", ");
}

/** Empty for an operation whose arguments say it all. */
export function stateOf({ operation, pass }: FrameStep, program: Described): State {
  if (operation.kind === "draw" || operation.kind === "dispatch") return describeState(operation, program);
  return Object.fromEntries((pass ? attachmentsOf(pass) : []).map(([role, each]) => [role, describeAttachment(each)]));
}

/** All of an event that needs no run. */
export function describeStep({ operation, pass, labels, draw }: FrameStep, program: Described) {
  const { command, at, iteration } = commandPlace(operation);
  const isPass = operation.kind === "beginPass";
  return {
    kind: isPass ? "pass" : operation.kind === "draw" ? "draw" : "other",
    isInPass: pass !== undefined && !isPass,
    command: commandOf(operation),
    draw,
    subject: shortened(subjectOf(operation)),
    arguments: operation.kind === "endPass" ? "resolves" : shortened(describeOperation(operation, program.extensions)),
    labels: labels.slice(0, DEEPEST_LABEL).map(shortened),
    place: at ? shortened(placeText({ command, at: { ...at, file: basename(at.file) }, iteration })) : "",
    source: at?.source ?? "",
  } satisfies Partial<FrameEvent>;
}
