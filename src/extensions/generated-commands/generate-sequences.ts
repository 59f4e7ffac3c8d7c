import type { Span } from "../../base/diagnostic.ts";
import { UnsupportedError } from "../../base/errors.ts";
import { Problems } from "../../base/problems.ts";
import type { Dispatch, Draw, ExtensionOperation, Origin } from "../../commands/command-buffer.ts";
import type { Pipeline } from "../../commands/objects/create-pipeline.ts";
import { Recorder } from "../../commands/record/recorder.ts";
import type { BindPoint } from "../../commands/record/recording-state.ts";
import type { Buffer, BufferAddress } from "../../commands/resources.ts";
import { COMMANDS } from "../../scene/commands/families.ts";
import type { LayoutToken, ObjectTable } from "./scene.ts";
import { type BindPointName, inputBytes, recordWork, TOKENS } from "./tokens.ts";

export const MISSING_OBJECT = "VkCmdProcessCommandsInfoNVX-objectTable-01331";

/** A token of the layout, and where its inputs lie. */
export interface Stream {
  readonly token: LayoutToken;
  readonly start: BufferAddress;
  readonly at: Span;
}

/** The checked arguments of `processCommands`. */
export interface Sequences {
  readonly at: Span;
  readonly bindPoint: BindPointName;
  readonly table: ObjectTable;
  readonly streams: readonly Stream[];
  readonly most: number;
  readonly count?: BufferAddress;
  readonly indices?: BufferAddress;
}

/** Draws or dispatches that are known only when the command runs. */
export interface GeneratedCommands extends ExtensionOperation {
  readonly sequences: Sequences;
  /** All that is bound and set at the command. Nothing is recorded into it. */
  readonly start: Recorder;
}

type ReadWords = (address: BufferAddress, count: number) => Uint32Array;

/** Gives what records a token's command for a sequence. State that is bound already is not bound again. */
function tokenRecorder(r: Recorder, { table, bindPoint }: Sequences, { token, start, at }: Stream, read: ReadWords) {
  const { tokenType, bindingUnit, divisor } = token;
  const [kind, size, place] = [TOKENS[tokenType], inputBytes(token), () => at];
  const command = { name: kind.command, written: kind.command, declaration: COMMANDS[kind.command], at };
  let bound: Uint32Array | undefined;
  return (sequence: number, stateIsKept: boolean): boolean => {
    const input = { buffer: start.buffer, offset: start.offset + size * Math.floor(sequence / divisor), size };
    r.needRange(input, undefined, at);
    r.problems.throwIfAny();
    if (!("record" in kind)) {
      r.begin(command);
      r.guard();
      recordWork(r, kind, input, place);
      return true;
    }
    const words = read(input, size / 4);
    if (stateIsKept && bound?.every((word, i) => word === words[i])) return true;
    bound = words;
    const [object, { length }] = [words[0], table[kind.objects]];
    if (object >= length)
      r.refuse(
        MISSING_OBJECT,
        at,
        `the ${tokenType} token picks entry ${object}, but the table has ${length} ${kind.objects}`,
      );
    r.begin(command);
    r.guard();
    kind.record(r, { table, object, rest: words.subarray(1), bindingUnit, pipelineBindPoint: bindPoint, at: place });
    return false;
  };
}

/** Records each sequence as the commands that its tokens stand for, under all of their rules. */
export function* generateSequences(
  { start, sequences }: GeneratedCommands,
  contentsOf: (buffer: Buffer) => Uint8Array,
): Generator<Origin & (Draw | Dispatch)> {
  const r = forkRecorder(start);
  const { at, streams, most, count, indices } = sequences;
  const read: ReadWords = ({ buffer, offset }, length) => {
    const bytes = contentsOf(buffer);
    return new Uint32Array(bytes.buffer, bytes.byteOffset + offset, length);
  };
  const total = count ? Math.min(read(count, 1)[0], most) : most;
  const order = indices && read(indices, total);
  const recorders = streams.map((stream) => tokenRecorder(r, sequences, stream, read));
  const outer = r.moment;
  const before = r.pass ? r.operations.push({ command: "processCommands", ...r.pass.begin }) : 0;
  for (let i = 0; i < total; i++) {
    const sequence = order?.[i] ?? i;
    r.moment = { ...outer, iteration: { variable: "sequence", value: sequence, outer: outer.iteration } };
    // A token may overwrite what an earlier one binds, so after one that changes, all are recorded.
    r.problems.attempt(() => recorders.reduce((stateIsKept, record) => record(sequence, stateIsKept), true));
    r.problems.throwIfAny();
    // A draw that reads its own attachment first ends the pass and begins it again, and it is too late for that.
    const [work] = r.operations.splice(before);
    if (work?.kind !== "draw" && work?.kind !== "dispatch") {
      const message = "a generated draw that reads an attachment of its own subpass is not supported";
      throw new UnsupportedError(message, { at, notes: r.circumstances() });
    }
    yield Object.assign(work, { command: "processCommands", at });
  }
}

function copyBindPoint<P extends Pipeline>(from: BindPoint<P>, to: BindPoint<P>): void {
  to.pipeline = from.pipeline;
  Object.assign(to.sets, from.sets);
  const { pushConstants } = from;
  new Uint8Array(to.editPushConstants(pushConstants.length).buffer).set(pushConstants);
}

/** A recorder that starts from all that is bound and set in another, and changes nothing there. */
export function forkRecorder(from: Recorder): Recorder {
  const to = new Recorder(from.objects, from.extensions, from.moment, new Problems());
  const { pass, lastBound } = from;
  Object.assign(to, { pass, lastBound });
  for (const [kind, state] of from.extensionStates)
    to.extensionStates.set(kind, Object.assign(Object.create(Object.getPrototypeOf(state)), state));
  copyBindPoint(from.graphics, to.graphics);
  copyBindPoint(from.compute, to.compute);
  const { dynamic, vertexBuffers, strides, viewports, scissors } = from.draw;
  const copies = {
    dynamic: new Map(dynamic),
    vertexBuffers: [...vertexBuffers],
    strides: [...strides],
    viewports: [...viewports],
    scissors: [...scissors],
  };
  Object.assign(to.draw, from.draw, copies, { preparedStale: true, buffersStale: true });
  return to;
}
