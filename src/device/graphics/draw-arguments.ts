import type { Draw, DrawArguments } from "../../commands/command-buffer.ts";
import type { BufferAddress } from "../../commands/resources.ts";

/** Gives the unsigned word that lies `offset` bytes after a place, now. */
export type WordReader = (place: BufferAddress, offset: number) => number;

/** How many sets of arguments a draw has: one, unless it is indirect. */
export function drawCount({ parameters }: Draw, read: WordReader): number {
  if (parameters.from !== "buffer") return 1;
  return Math.min(parameters.drawCount, parameters.count ? read(parameters.count, 0) : Infinity);
}

/** One set of them, from the command or from memory. */
export function drawArguments({ parameters, indices }: Draw, drawIndex: number, read: WordReader): DrawArguments {
  if (parameters.from === "command") return parameters;
  if (parameters.from === "byteCount") {
    const { counter, counterOffset, vertexStride, instanceCount, firstInstance } = parameters;
    const count = Math.floor(Math.max(read(counter, 0) - counterOffset, 0) / vertexStride);
    return { count, instanceCount, first: 0, vertexOffset: 0, firstInstance };
  }
  if (parameters.from === "meshTasks") throw new Error("a mesh draw has no vertices to count");
  const word = (i: number) => read(parameters.commands, drawIndex * parameters.stride + 4 * i);
  return {
    count: word(0),
    instanceCount: word(1),
    first: word(2),
    vertexOffset: indices ? word(3) | 0 : 0,
    firstInstance: word(indices ? 4 : 3),
  };
}
