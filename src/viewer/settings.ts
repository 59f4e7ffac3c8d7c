import { InputError } from "../base/errors.ts";
import { mapAll } from "../base/problems.ts";
import { suggest } from "../base/suggest.ts";
import { isList, isMatrix, type Value, type Variables } from "../scene/expression/value.ts";
import { settled } from "../scene/staged.ts";
import { LIMITS } from "../vulkan/limits.ts";
import { BACKGROUNDS, UP_AXES, VIEWS } from "./choices.ts";

/** The settings that decide which passes and files a model's scene has. The others are params of that scene. */
export interface Shape {
  /** How many frames make one turn, or 0 for a still. */
  readonly turntable: number;
  /** Of a turntable that is one animated file; 0 for a file a frame. */
  readonly fps: number;
  readonly depth: boolean;
  readonly normals: boolean;
}

export interface Settings {
  readonly shape: Shape;
  /** Texts for the scene's params, by name. */
  readonly params: ReadonlyMap<string, string>;
}

const SHAPE_NAMES = ["turntable", "fps", "depth", "normals"];

/** Parts the settings that shape the scene from those that are texts for its params. */
export function splitSettings(settings: ReadonlyMap<string, string>): Settings {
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
  const params = new Map([...settings].filter(([name]) => !SHAPE_NAMES.includes(name)));
  for (const name of params.keys()) {
    if (Object.hasOwn(RANGES, name)) continue;
    const help = suggest(name, [...Object.keys(RANGES), ...SHAPE_NAMES]);
    throw new InputError(`cannot set "${name}": a model's scene has no such param`, { help });
  }
  return { shape, params };
}

interface Range {
  readonly wanted: string;
  has(value: Value): boolean;
}

const number = (wanted: string, test = (_: number) => true): Range => ({
  wanted,
  has: (value) => typeof value === "number" && Number.isFinite(value) && test(value),
});

const count = (most: number) =>
  number(`a whole number from 1 to ${most}`, (value) => Number.isInteger(value) && value >= 1 && value <= most);

const list = (choices: object, form: string, length: number): Range => ({
  wanted: `${Object.keys(choices).join(", ")} or ${form}`,
  has: (value) => isList(value) && value.length === length,
});

const RANGES: Readonly<Record<string, Range>> = {
  width: count(LIMITS.maxImageDimension),
  height: count(LIMITS.maxImageDimension),
  view: list(VIEWS, "[azimuth, elevation]", 2),
  up: { wanted: `${Object.keys(UP_AXES).join(", ")} or a matrix`, has: isMatrix },
  fov: number("an angle between 0 and 180 degrees", (value) => value > 0 && value < 180),
  zoom: number("a number above 0", (value) => value > 0),
  background: list(BACKGROUNDS, "[r, g, b, a]", 4),
  shadow: number("a number"),
  exposure: number("a number"),
  samples: number("2, 4 or 8", (value) => [2, 4, 8].includes(value)),
  pointSize: number("a number of pixels"),
  lineWidth: number("a number of pixels"),
  skyLights: count(64),
};

/** Refuses given params that are out of range. The scene would too, but at a line of a text that the user has not seen. */
export function checkValues(given: ReadonlyMap<string, string>, variables: Variables): void {
  mapAll([...given], ([name, text]) => {
    const staged = variables.get(name);
    const { wanted, has } = RANGES[name];
    if (staged && !staged.varies && !has(settled(staged)))
      throw new InputError(`${name} takes ${wanted}, not "${text}"`);
  });
}
