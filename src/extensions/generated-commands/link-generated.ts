import type { Draw, GeneratedCommands, Origin } from "../../commands/command-buffer.ts";
import { linkDispatch } from "../../device/dispatch.ts";
import type { LinkContext } from "../../device/link-context.ts";
import type { Step } from "../../device/linker.ts";
import { RecycledMemory } from "./recycled-memory.ts";

/**
 * The step records and links all sequences from what their buffers hold, and only then runs them. So a mistake in one
 * stops all, and none can change which objects a later one binds.
 */
export function linkGenerated(
  context: LinkContext,
  operation: Origin & GeneratedCommands,
  lateDraws?: () => (draw: Origin & Draw) => Step,
): Step {
  const { heap, session, condition } = context;
  const { pool } = session.device;
  const memory = new RecycledMemory(heap);
  const later = context.later();

  const linkAll = () => {
    const linkDraw = lateDraws?.();
    const steps: Step[] = [];
    for (const work of operation.generate((buffer) => session.readBuffer(buffer))) {
      pool.checkTime();
      if (work.kind === "dispatch") steps.push(linkDispatch(context, work));
      else if (linkDraw) steps.push(linkDraw(work));
    }
    return steps;
  };

  return () => {
    if (condition && !condition()) return;
    const { frame } = context;
    const { culprit } = frame;
    frame.culprit = operation;
    memory.freeAll();
    for (const step of later(() => heap.diverting(memory.allocate, linkAll))) step();
    frame.culprit = culprit;
  };
}
