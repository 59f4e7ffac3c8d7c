import type { Draw, Origin } from "../../commands/command-buffer.ts";
import { linkDispatch } from "../../device/dispatch.ts";
import type { LinkContext } from "../../device/link-context.ts";
import type { Step } from "../../device/linker.ts";
import type { Extension } from "../extension.ts";
import type { GeneratedCommands } from "./generate-sequences.ts";
import { generateSequences } from "./generate-sequences.ts";
import { processCommands } from "./process-commands.ts";
import { RecycledMemory } from "./recycled-memory.ts";

/**
 * The step records and links all sequences from what their buffers hold, and only then runs them. So a mistake in one
 * stops all, and none can change which objects a later one binds.
 */
function linkGenerated(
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
    for (const work of generateSequences(operation, (buffer) => session.readBuffer(buffer))) {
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

export const extension: Extension = {
  recorders: { processCommands },
  linker: ({ context, steps, graphics }) => ({
    link(operation: Origin & GeneratedCommands) {
      if (operation.sequences.bindPoint === "graphics")
        steps.add(linkGenerated(context, operation, graphics?.lateDraws()));
      else steps.addWork("dispatch", operation, linkGenerated(context, operation));
    },
  }),
  describeOperation: ({ sequences }: GeneratedCommands) => `${sequences.bindPoint} sequences, read when it runs`,
};
