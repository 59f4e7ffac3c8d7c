import { InputError } from "../base/errors.ts";
import { suggest } from "../base/suggest.ts";

/** The settings that decide which passes and files a model's scene has. The others are params of that scene. */
export interface Shape {
  /** How many frames make one turn, or 0 for a still. */
  readonly turntable: number;
  /** Of a turntable that is one animated file; 0 for a file a frame. */
  readonly fps: number;
  readonly depth: boolean;
  readonly normals: boolean;
}

const SHAPE_NAMES = ["turntable", "fps", "depth", "normals"];

/** Parts the settings that shape the scene from those that are texts for its params. */
export function splitSettings(settings: ReadonlyMap<string, string>): { shape: Shape; params: Map<string, string> } {
  const read = (name: string, pattern: RegExp, wanted: string) => {
    const text = settings.get(name) ?? "0";
    if (pattern.test(text)) return /^true$/i.test(text) ? 1 : Number(text) || 0;
    throw new InputError(`${name} takes ${wanted}, not "${text}"`);
  };
  const isOn = (name: string) => read(name, /^(true|false|0|1)$/i, "true or false") === 1;
  const shape = {
    turntable: read("turntable", /^\d+$/, "a number of frames"),
    fps: read("fps", /^\d+(\.\d+)?$/, "a number of frames a second"),
    depth: isOn("depth"),
    normals: isOn("normals"),
  };
  if (shape.fps > 0 && shape.turntable === 0) throw new InputError("fps needs a turntable");
  return { shape, params: new Map([...settings].filter(([name]) => !SHAPE_NAMES.includes(name))) };
}

/** Refuses a setting that is none of `known`. */
export function checkNames(params: ReadonlyMap<string, string>, known: readonly string[]): void {
  for (const name of params.keys()) {
    if (known.includes(name)) continue;
    const help = suggest(name, [...known, ...SHAPE_NAMES]);
    throw new InputError(`cannot set "${name}": a model's scene has no such param`, { help });
  }
}
