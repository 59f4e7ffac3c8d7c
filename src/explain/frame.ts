import type { Attachment, BeginPass, Operation } from "../commands/command-buffer.ts";
import type { Program } from "../commands/program.ts";
import type { DrawFunnel } from "./census.ts";
import { attachmentsOf, isWork, overlap, targetOf, usesOf, type Work } from "./outline.ts";
import type { Places } from "./places.ts";
import type { Subject } from "./symptoms.ts";

/** A frame, whose funnels are counted only if they are asked for. */
export interface Frame {
  readonly program: Program;
  readonly places: Places;
  readonly outline: readonly Operation[];
  funnelsOf(pass: BeginPass): readonly DrawFunnel[];
}

export const meets = (a: Subject | undefined, b: Subject) =>
  a !== undefined && ("image" in a && "image" in b ? overlap(a, b) : a === b);

export const attachmentFor = (pass: BeginPass, subject: Subject): Attachment | undefined =>
  attachmentsOf(pass).find(({ target, resolve }) => meets(target, subject) || meets(resolve?.target, subject));

const storesTo = (work: Work, subject: Subject) =>
  usesOf(work).some(({ mayWrite, descriptor: { view, range } }) => mayWrite && meets(view ?? range?.buffer, subject));

export function writes(operation: Operation, subject: Subject): boolean {
  if (operation.kind === "beginPass") return attachmentFor(operation, subject) !== undefined;
  return isWork(operation) ? storesTo(operation, subject) : meets(targetOf(operation), subject);
}
