import type { BeginPass, CommandBuffer, Operation, ShaderResources } from "../../commands/command-buffer.ts";

/** An operation that the debugger lists. */
export interface FrameStep {
  readonly operation: Operation;
  /** In the command buffer. */
  readonly position: number;
  readonly labels: readonly string[];
  readonly pass?: BeginPass;
  /** Counts the frame's draws from 0. */
  readonly draw?: number;
}

/** A pass from its beginning to its resolves, or one operation outside of any. */
export type StepGroup = readonly FrameStep[];

const UNLISTED = new Set<Operation["kind"]>([
  "beginLabel",
  "endLabel",
  "insertLabel",
  "checkpoint",
  "beginQuery",
  "endQuery",
  "resetQueries",
  "writeTimestamp",
  "beginConditional",
  "endConditional",
]);

const resolves = ({ colors, depth, stencil }: BeginPass) => [...colors, depth, stencil].some((each) => each?.resolve);

/** An extension's operation may run shaders too. */
export const hasResources = (operation: Operation): operation is Operation & ShaderResources =>
  "descriptors" in operation && "pushConstants" in operation;

/** The operations that do work. The end of a pass is one only if it resolves. */
export function listSteps(commands: CommandBuffer): StepGroup[] {
  const groups: FrameStep[][] = [];
  let labels: readonly string[] = [];
  let pass: BeginPass | undefined;
  let draws = 0;
  for (const [position, operation] of commands.entries()) {
    if (operation.kind === "beginLabel") labels = [...labels, operation.label];
    else if (operation.kind === "endLabel") labels = labels.slice(0, -1);
    if (UNLISTED.has(operation.kind)) continue;
    if (!pass) groups.push([]);
    if (operation.kind === "beginPass") pass = operation;
    const draw = operation.kind === "draw" ? draws++ : undefined;
    if (operation.kind !== "endPass" || (pass && resolves(pass)))
      groups[groups.length - 1].push({ operation, position, labels, pass, draw });
    if (operation.kind === "endPass") pass = undefined;
  }
  return groups;
}
