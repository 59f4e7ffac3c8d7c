import { setTimeout } from "node:timers/promises";
import type { BeginPass, CommandBuffer, Operation, Origin } from "../commands/command-buffer.ts";
import { type PackedCommands, unpack } from "../commands/draw-run.ts";
import { resumedPass, suspendedPass } from "../commands/record/passes.ts";
import type { Session } from "../device/device.ts";
import { Counters } from "../device/statistics.ts";
import type { Job } from "./job.ts";

/** Counting takes memory for each draw that is linked, so a long frame is linked and run this much at a time. */
const PIECE_OPERATIONS = 2048;

/** The scopes that cannot be carried from one command buffer into the next. */
const SCOPE_CHANGES: { readonly [Kind in Operation["kind"]]?: number } = {
  beginQuery: 1,
  endQuery: -1,
  beginConditional: 1,
  endConditional: -1,
};

/** Short command buffers that, run in turn, do the work of a long one. */
function* piecesOf(commands: PackedCommands): Generator<CommandBuffer> {
  let piece: Operation[] = [];
  let pass: (Origin & BeginPass) | undefined;
  let openScopes = 0;
  for (const operation of unpack(commands)) {
    if (piece.length >= PIECE_OPERATIONS && openScopes === 0) {
      if (pass) {
        piece[piece.lastIndexOf(pass)] = suspendedPass(pass);
        piece.push({ kind: "endPass", command: pass.command });
        pass = resumedPass(pass);
      }
      yield piece;
      piece = pass ? [pass] : [];
    }
    piece.push(operation);
    if (operation.kind !== "extension") openScopes += SCOPE_CHANGES[operation.kind] ?? 0;
    else if (operation.scope) openScopes += operation.scope === "begins" ? 1 : -1;
    if (operation.kind === "beginPass") pass = operation;
    else if (operation.kind === "endPass") pass = undefined;
  }
  yield piece;
}

/** Runs a frame, and gives the sum of what its draws and dispatches did. */
export async function countWork(job: Job, session: Session, commands: PackedCommands): Promise<Counters> {
  const total = new Counters();
  for (const piece of piecesOf(commands)) {
    job.enter("link");
    const { steps } = job.run(session.link(piece, { profile: true }));
    for (const { work } of steps) for (const { counters } of work) total.add(counters);
    // Bun leaves hundreds of megabytes of garbage lying until the event loop has a turn.
    await setTimeout();
  }
  return total;
}
