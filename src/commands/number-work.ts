import type { Operation } from "./command-buffer.ts";
import { type PackedCommands, unpack } from "./draw-run.ts";

/** What `--draw` or `--dispatch` calls an operation. A launch of rays counts as a dispatch. */
export interface WorkNumber {
  readonly draw?: number;
  readonly dispatch?: number;
}

const isDispatch = (operation: Operation) =>
  operation.kind === "dispatch" || (operation.kind === "extension" && operation.action === "traceRays");

/** One for each operation, with every draw an operation of its own. */
export function numberWork(commands: PackedCommands): WorkNumber[] {
  let [draws, dispatches] = [0, 0];
  return Array.from(unpack(commands), (operation) =>
    operation.kind === "draw" ? { draw: draws++ } : isDispatch(operation) ? { dispatch: dispatches++ } : {},
  );
}

/** Such as `draw 3`. What a command generates has no number, and goes by the name of its own command. */
export const workName = ({ draw, dispatch, command }: WorkNumber & { readonly command: string }): string =>
  draw !== undefined ? `draw ${draw}` : dispatch !== undefined ? `dispatch ${dispatch}` : `generated ${command}`;
