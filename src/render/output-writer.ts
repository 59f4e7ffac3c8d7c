import type { Hash } from "node:crypto";
import { encodePng, type PngOptions } from "../assets/encode-png.ts";
import type { Picture } from "../assets/picture.ts";
import { copyPicture } from "../assets/picture.ts";
import { builtIn } from "../base/built-in.ts";
import { LimitError } from "../base/errors.ts";
import type { OutputFolder } from "../base/output-folder.ts";
import { locate } from "../base/problems.ts";
import type { Output, Program } from "../commands/program.ts";
import type { Session } from "../device/device.ts";
import { texelsToPicture } from "../judge/texels-to-picture.ts";
import type { OutputReport } from "../report/report.ts";
import type { Detail } from "../report/report-formats.ts";
import type { Job, KeptOutput } from "./job.ts";

const MAX_ANIMATION_BYTES = 2 ** 30;
/** Of an output that has a file for each frame, a report shows this many, evenly spaced. */
const MOST_FRAME_FIGURES = 8;

export interface OutputOptions {
  readonly png?: PngOptions["mode"];
  /** Whether the outcome has a copy of each output. */
  readonly keep?: boolean;
  readonly detail?: Detail;
}

/** A file that is being encoded. */
interface Pending {
  readonly output: Output;
  readonly report: OutputReport;
  readonly isFigure: boolean;
  readonly encoding?: Promise<Uint8Array>;
}

/** Takes a program's outputs from the device. A frame's files are encoded while the next frame renders. */
export class OutputWriter {
  readonly #job: Job;
  readonly #program: Program;
  readonly #session: Session;
  readonly #folder?: OutputFolder;
  readonly #options: OutputOptions;
  readonly #animations = new Map<Output, Picture[]>();
  #pending: Pending[] = [];

  constructor(job: Job, program: Program, session: Session, folder: OutputFolder | undefined, options: OutputOptions) {
    this.#job = job;
    this.#program = program;
    this.#session = session;
    this.#folder = folder;
    this.#options = options;
  }

  /** Starts on this frame's files, and writes those of the frame before. */
  async take(frame: number): Promise<void> {
    const taken: Pending[] = [];
    for (const output of this.#program.outputs) {
      const contents = this.#read(output, frame);
      if (contents) taken.push(this.#start(output, frame, contents));
    }
    await this.flush();
    this.#pending = taken;
  }

  async flush(): Promise<void> {
    const { outputs, figures } = this.#job;
    for (const { output, report, isFigure, encoding } of this.#pending.splice(0)) {
      try {
        const bytes = await encoding;
        if (bytes) this.#folder?.write(report.name, bytes);
        if (bytes && isFigure) figures.push({ role: "output", index: outputs.length, png: bytes });
        outputs.push({ ...report, bytes: this.#folder && bytes?.length });
      } catch (error) {
        throw locate(error, output.at);
      }
    }
  }

  /** Nothing, unless the output's file is due. A picture may be a view of device memory. */
  #read(output: Output, frame: number): KeptOutput | undefined {
    const { source, animation, everyFrame, at } = output;
    const { frames } = this.#program;
    const isDue = everyFrame || frame === frames - 1;
    if (!isDue && !animation) return undefined;
    if (source.kind === "buffer") return new Uint8Array(this.#session.readBuffer(source.buffer));
    const picture = texelsToPicture(this.#session.readPlane(source.plane));
    if (!animation) return this.#options.keep ? copyPicture(picture) : picture;

    if (frames * picture.data.byteLength > MAX_ANIMATION_BYTES) {
      throw new LimitError(`${frames} frames of this size are past the limit of 1 GiB for an animation`, {
        at,
        help: "put {frame} in the name, in place of framesPerSecond, for a file a frame",
      });
    }
    const pictures = this.#animations.get(output) ?? [];
    pictures.push(copyPicture(picture));
    this.#animations.set(output, pictures);
    return isDue ? pictures : undefined;
  }

  #start(output: Output, frame: number, contents: KeptOutput): Pending {
    const { keep, detail = {} } = this.#options;
    const name = output.fileName(frame);
    if (keep) this.#job.kept.set(name, contents);
    const hash = detail.profile ? builtIn("node:crypto").createHash("sha256") : undefined;
    const { frames } = this.#program;
    const isSampled = (frames - 1 - frame) % Math.ceil(frames / MOST_FRAME_FIGURES) === 0;
    const isFigure = Boolean(detail.figures) && isSampled && output.source.kind === "image";
    const encoding = this.#folder || isFigure ? this.#encode(output, contents) : undefined;
    // A failure is met when the file is written; until then it must not count as unhandled.
    encoding?.catch(() => undefined);
    return { output, report: { name, ...describe(contents, hash) }, isFigure, encoding };
  }

  async #encode({ animation }: Output, contents: KeptOutput): Promise<Uint8Array> {
    if (contents instanceof Uint8Array) return contents;
    if (!Array.isArray(contents)) return encodePng(contents, { mode: this.#options.png });
    return (await import("../assets/encode-animated-png.ts")).encodeAnimatedPng(contents, animation);
  }
}

function describe(contents: KeptOutput, hash: Hash | undefined): Omit<OutputReport, "name"> {
  if (contents instanceof Uint8Array) return { kind: "buffer", sha256: hash?.update(contents).digest("hex") };
  const pictures = [contents].flat();
  for (const { data } of pictures) hash?.update(data);
  const [{ width, height }] = pictures;
  return { kind: Array.isArray(contents) ? "animation" : "image", width, height, sha256: hash?.digest("hex") };
}
