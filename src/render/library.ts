/// <reference lib="esnext.disposable" preserve="true" />

import type { Picture } from "../assets/picture.ts";
import { exitStatusOf, type SceneReport } from "../report/report.ts";
import { TARGET_CHOICES, type TargetChoice } from "../runtime/target-names.ts";
import { Engine } from "./engine.ts";
import { ignoredOptions } from "./ignored-options.ts";
import type { Outcome } from "./job.ts";

/**
 * A file, YAML or JSON text, or the object that such a text stands for. `path` names the scene in messages, and is what
 * the paths in it are relative to.
 */
export type SceneInput =
  | { readonly file: string }
  | { readonly text: string; readonly path?: string }
  | { readonly scene: object; readonly path?: string };

/** What holds for all the scenes of a renderer. */
export interface RendererOptions {
  /** Changes the time, and never a pixel. By default one for each core. */
  readonly threads?: number;
  /** Whether compiled shaders are kept on disk. They are by default. */
  readonly cache?: boolean;
  /** Changes the time, and never a pixel. By default `auto`: machine code where it runs, and `wasm` elsewhere. */
  readonly target?: TargetChoice;
}

/** What holds for one scene. */
export interface RenderOptions {
  /** Overrides the scene's params. A string is an expression, or text where a path uses it. */
  readonly params?: Readonly<Record<string, string | number | readonly number[]>>;
  /** A folder to write the outputs to as well. By default none is written. */
  readonly out?: string;
  /** A folder that the scene's file, and all that it reads, must be in. */
  readonly root?: string;
  /** For the whole scene: 300 by default, 0 for no limit. */
  readonly timeoutSeconds?: number;
  /** Whether a warning is an error. */
  readonly strict?: boolean;
  /** Whether the report has hashes of the outputs, and the last frame command by command. */
  readonly profile?: boolean;
  /** Whether the report has `findings`: what is defined here but not on a GPU. */
  readonly sanitize?: boolean;
}

/** A scene's outputs, by their names. They are copies, and stay valid. */
export interface Rendering {
  readonly images: ReadonlyMap<string, Picture>;
  readonly animations: ReadonlyMap<string, readonly Picture[]>;
  readonly buffers: ReadonlyMap<string, Uint8Array>;
  /** Its `status` is `failed` if an expectation did not hold, or if it has findings. */
  readonly report: SceneReport;
}

/** Keeps its threads and compiled kernels from one scene to the next. It does not keep the process alive. */
export interface Renderer extends AsyncDisposable {
  /** Calls that overlap run one after another. Rejects with a `SceneError`. */
  render(input: SceneInput, options?: RenderOptions): Promise<Rendering>;
  /** Waits for the scenes that were asked for, then frees the threads and the memory. */
  close(): Promise<void>;
}

/** The scene is wrong, or hit a limit. The message is what the command line would print. */
export class SceneError extends Error {
  override readonly name = "SceneError";
  /** Its `status` is `invalid` or `aborted`, and its `diagnostics` are the message as data. */
  readonly report: SceneReport;

  constructor(report: SceneReport) {
    super(report.diagnostics.map(({ text }) => text).join("\n"));
    this.report = report;
  }
}

function toRendering({ report, kept }: Outcome): Rendering {
  if (exitStatusOf([report]) > 1) throw new SceneError(report);
  const rendering = { images: new Map(), animations: new Map(), buffers: new Map(), report };
  for (const { name, kind } of report.outputs) rendering[`${kind}s`].set(name, kept.get(name));
  return rendering;
}

/** Opens a renderer for many scenes. */
export function createRenderer(rendererOptions: RendererOptions = {}): Renderer {
  const { threads, cache, target } = rendererOptions;
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1)) {
    throw new RangeError(`threads must be a whole number from 1 up, not ${threads}`);
  }
  if (target !== undefined && !TARGET_CHOICES.includes(target)) {
    throw new RangeError(`target must be one of ${TARGET_CHOICES.join(", ")}, not ${target}`);
  }
  const engine = new Engine({ threads, cache, target });
  let isClosed = false;
  const close = () => {
    isClosed = true;
    return engine.close();
  };
  return {
    async render(input, sceneOptions = {}) {
      const { params = {}, out, root, timeoutSeconds, strict, profile, sanitize } = sceneOptions;
      if (isClosed) throw new Error("the renderer is closed");
      if (!["file", "text", "scene"].some((key) => key in Object(input))) {
        throw new TypeError("the input must be { file }, { text } or { scene }");
      }
      const texts = Object.entries(params).map(([name, value]) => [
        name,
        Array.isArray(value) ? `[${value}]` : `${value}`,
      ]);
      const remarks = ignoredOptions(input, rendererOptions, sceneOptions);
      const options = { params: Object.fromEntries(texts), out, root, timeoutSeconds, strict, sanitize, remarks };
      return toRendering(await engine.render(input, { ...options, keep: true, detail: { profile } }));
    },
    close,
    [Symbol.asyncDispose]: close,
  };
}

/** Renders one scene. Rejects with a `SceneError`. */
export async function render(input: SceneInput, options: RendererOptions & RenderOptions = {}): Promise<Rendering> {
  const renderer = createRenderer(options);
  try {
    return await renderer.render(input, options);
  } finally {
    await renderer.close();
  }
}
