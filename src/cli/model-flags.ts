import { InputError } from "../base/errors.ts";
import { isModelPath } from "../render/load-input.ts";
import { BACKGROUNDS, UP_AXES, VIEWS } from "../viewer/choices.ts";
import type { FlagValues } from "./command.ts";
import { oneOf, optional, type Parser, toggle, wholeNumber } from "./flag.ts";

const SIZE: Parser<{ width: string; height: string }> = {
  wanted: "a size such as 512 or 1920x1080",
  parse(text) {
    const [, width, height = width] = /^([1-9]\d*)(?:[x×,]([1-9]\d*))?$/i.exec(text) ?? [];
    return width ? { width, height } : undefined;
  },
};

const VIEW: Parser<string> = {
  wanted: `${Object.keys(VIEWS).join(", ")} or azimuth,elevation in degrees`,
  parse(text) {
    if (Object.hasOwn(VIEWS, text.toLowerCase())) return text.toLowerCase();
    const [, azimuth, elevation] = /^(-?\d+(?:\.\d+)?), *(-?\d+(?:\.\d+)?)$/.exec(text) ?? [];
    return azimuth && `[${Number(azimuth)}, ${Number(elevation)}]`;
  },
};

const BACKGROUND: Parser<string> = {
  wanted: `${Object.keys(BACKGROUNDS).join(", ")} or a colour such as "#336699"`,
  parse(text) {
    const name = text.toLowerCase().replace("grey", "gray");
    if (Object.hasOwn(BACKGROUNDS, name)) return name;
    const [, digits] = /^#?([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.exec(name) ?? [];
    const pairs = digits && (digits.length > 4 ? digits : digits.replace(/./g, "$&$&")).padEnd(8, "f").match(/../g);
    return pairs ? `[${pairs.map((pair) => Number.parseInt(pair, 16)).join(", ")}] / 255` : undefined;
  },
};

/** Of every command that makes a scene of a bare model. Each is short for a `--set`. */
export const MODEL_FLAGS = {
  size: optional("--size <pixels>", "For a model: 512, or 1920x1080 (default: 1024)", SIZE),
  view: optional("--view <view>", `For a model: ${VIEW.wanted}`, VIEW),
  up: optional(
    "--up <axis>",
    "For a model: its axis that points up (default: y; z for STL)",
    oneOf(...Object.keys(UP_AXES)),
  ),
  background: optional("--background <color>", `For a model: ${BACKGROUND.wanted}`, BACKGROUND),
  turntable: optional("--turntable <frames>", "For a model: turn it once, with a file a frame", wholeNumber(1)),
  fps: optional("--fps <rate>", "For a model: make the turntable one animated PNG", wholeNumber(1, 1000)),
  depth: toggle("--depth", "For a model: write its depth too"),
  normals: toggle("--normals", "For a model: write its normals too"),
};

/** The params that the flags stand for. `paths` are the command's inputs, of which one at least must be a model. */
export function modelParams(flags: FlagValues<typeof MODEL_FLAGS>, paths: readonly string[]): Record<string, string> {
  const { size, view, up, background, turntable, fps, depth, normals } = flags;
  const given = Object.entries({ size, view, up, background, turntable, fps, depth, normals }).filter(
    ([, value]) => value,
  );
  if (given.length > 0 && !paths.some(isModelPath)) {
    throw new InputError(`--${given[0][0]} is for a model, and ${paths[0]} is not one`, {
      help: "a scene's params are changed with --set",
    });
  }
  return {
    ...size,
    ...Object.fromEntries(given.flatMap(([name, value]) => (name === "size" ? [] : [[name, `${value}`]]))),
  };
}
