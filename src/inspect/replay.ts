import type { Diagnostic } from "../base/diagnostic.ts";
import type { CommandBuffer, Operation } from "../commands/command-buffer.ts";
import { type PackedCommands, unpack } from "../commands/draw-run.ts";
import type { Buffer, BufferAddress, BufferRange } from "../commands/resources.ts";
import type { Device, Session } from "../device/device.ts";
import type { LinkOptions } from "../device/executable.ts";
import type { PassPlanes } from "../device/graphics/tile-transfers.ts";
import type { FrameResult } from "../device/statistics.ts";
import type { Extensions } from "../extensions/extension.ts";
import type { ExtendedProgram } from "../extensions/mod.ts";
import { extension as feedback } from "../extensions/transform-feedback/mod.ts";
import { TRANSFORM_FEEDBACK } from "../extensions/transform-feedback/scene.ts";
import type { LoadedKernel } from "../runtime/kernel-table.ts";
import type { Rect } from "../vulkan/state.ts";

/** The unsigned word that is there now. */
export const wordAt = (session: Session, { buffer, offset }: BufferAddress): number => {
  const bytes = session.readBuffer(buffer);
  return new DataView(bytes.buffer, bytes.byteOffset).getUint32(offset, true);
};

/** A view of device memory, not a copy. */
export const bytesOf = (session: Session, { buffer, offset, size }: BufferRange): Uint8Array =>
  session.readBuffer(buffer).subarray(offset, offset + size);

/** Inside a pass, `open` has its attachments as they are now, also those that it will not store. */
type Observer = (session: Session, open?: PassPlanes) => void;

/** Runs variations of one frame of a program, each on the memory that the frames before it leave. */
export class Replay {
  readonly program: ExtendedProgram;
  readonly frame: number;
  readonly commands: CommandBuffer;
  /** The program's, and transform feedback, by which a vertex is followed. */
  readonly extensions: Extensions;
  readonly warnings: Diagnostic[] = [];
  readonly #device: Device;
  readonly #timeoutSeconds: number;
  readonly #started = performance.now();
  readonly #observers: Observer[] = [];

  /** The time limit is for all runs together, and 0 for none. */
  constructor(device: Device, program: ExtendedProgram, frame: number, timeoutSeconds = 0) {
    this.commands = [...unpack(program.record(frame))];
    this.extensions = new Map([...program.extensions, [TRANSFORM_FEEDBACK.name, feedback]]);
    this.#device = device;
    this.program = program;
    this.frame = frame;
    this.#timeoutSeconds = timeoutSeconds;
  }

  /** An operation that calls back when all before it is done. A scene's own checkpoints count from 0 up. */
  observe(observer: Observer): Operation {
    return { kind: "checkpoint", command: "inspect", index: -this.#observers.push(observer) };
  }

  /** Those that linking the frame asks for, in order. */
  kernels(): LoadedKernel[] {
    return [...this.#device.open(this.program).link(this.commands).kernels];
  }

  /** For commands that do what the frame does, so that their warnings are the scene's. */
  run(commands: CommandBuffer, instrumentation: LinkOptions): FrameResult {
    const result = this.experiment(commands, instrumentation);
    this.warnings.push(...result.warnings);
    return result;
  }

  /** For commands that were changed, and that may use a buffer which the program lacks. */
  experiment(commands: CommandBuffer, instrumentation: LinkOptions, extra?: Buffer): FrameResult {
    const { program } = this;
    const buffers = extra ? new Map([...program.buffers, [extra.name, extra]]) : program.buffers;
    const session = this.#device.open({ ...program, buffers, extensions: this.extensions });
    const onCheckpoint = (index: number, open?: PassPlanes) => this.#observers[-index - 1]?.(session, open);
    const execute = (each: PackedCommands, options?: LinkOptions) =>
      session
        .link(each, { ...options, onCheckpoint })
        .run({ timeoutSeconds: this.#timeoutSeconds, spentSeconds: (performance.now() - this.#started) / 1000 });
    execute(program.setup);
    for (let frame = 0; frame < this.frame; frame++) execute(program.record(frame), { log: { wanted: () => false } });
    return execute(commands, instrumentation);
  }
}

/** A column and a row, from the top left; and a layer or a view of the pass, if not the first. */
export type Pixel = readonly [x: number, y: number, layer?: number];

export function containsPixel([left, top, width, height]: Rect, [x, y]: Pixel): boolean {
  return x >= left && x < left + width && y >= top && y < top + height;
}

export const pixelName = ([x, y, layer]: Pixel): string => `${x},${y}${layer ? ` in layer ${layer}` : ""}`;
