import { InputError } from "../base/errors.ts";
import { mapAll } from "../base/problems.ts";
import type { Variables } from "../scene/expression/value.ts";
import { isList, isMatrix, type Value } from "../scene/expression/value.ts";
import { settled } from "../scene/staged.ts";
import { LIMITS } from "../vulkan/limits.ts";
import { BACKGROUNDS, UP_AXES, VIEWS } from "./choices.ts";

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
