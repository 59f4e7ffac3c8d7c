import type { CommandBuffer, Operation } from "../commands/command-buffer.ts";
import { numberWork, type WorkNumber } from "../commands/number-work.ts";
import { OFF } from "../commands/phrases.ts";
import { attachmentsOf, describeAttachment, describeOperation } from "./describe-operation.ts";
import { type Described, describeState, type State } from "./describe-state.ts";
import { align, type CommandPlace, commandPlace } from "./listing-parts.ts";

interface ListedOperation extends CommandPlace, WorkNumber {
  readonly kind: string;
  readonly arguments: string;
  /** The attachments of a pass; or what a draw or a dispatch does not share with the one before it. */
  readonly state?: State;
}

/** Each operation of a frame, as plain data. */
export function disassemble(commands: CommandBuffer, program: Described): ListedOperation[] {
  const last: Record<"draw" | "dispatch", State> = { draw: {}, dispatch: {} };
  const stateOf = (operation: Operation): State | undefined => {
    if (operation.kind === "beginPass")
      return Object.fromEntries(attachmentsOf(operation).map(([role, each]) => [role, describeAttachment(each)]));
    if (operation.kind !== "draw" && operation.kind !== "dispatch") return undefined;
    const [before, now] = [last[operation.kind], describeState(operation, program)];
    last[operation.kind] = now;
    return Object.fromEntries(Object.entries(now).filter(([name, text]) => text !== (before[name] ?? OFF)));
  };
  const numbers = numberWork(commands);
  return commands.map((operation, index) => ({
    kind: operation.kind === "extension" ? operation.action : operation.kind,
    ...commandPlace(operation),
    ...numbers[index],
    arguments: describeOperation(operation, program.extensions),
    state: stateOf(operation),
  }));
}

/** The lines of the listing. */
export function listingText(operations: readonly ListedOperation[]): string[] {
  const rows = [["line", "draw", "command", "arguments"]];
  let indent = "";
  for (const { kind, command, at, iteration, draw, dispatch, state = {}, ...listed } of operations) {
    if (kind === "endPass") indent = "";
    // `nextSubpass`, and a draw that reads an attachment, end one pass and begin another.
    if (kind === "endPass" && !command.startsWith("end")) continue;
    const label = kind === "beginPass" && command.startsWith("draw") ? "(pass resumes)" : command;
    const numbers = [at?.line, draw ?? dispatch].map((each) => String(each ?? "").padStart(4));
    rows.push([...numbers, indent + label, `${listed.arguments}${iteration ? `  [${iteration}]` : ""}`.trim()]);
    for (const [name, text] of Object.entries(state)) rows.push(["", "", `${indent}  · ${name}`, text]);
    if (kind === "beginPass") indent = "  ";
  }
  return align(rows);
}
