import { BACKGROUNDS, UP_AXES, VIEWS } from "./choices.ts";
import { checkNames, type Shape } from "./settings.ts";
import { indented, numbers, scalar } from "./yaml-text.ts";

/** A name, its default, and what it means. */
type Option = readonly [name: string, fallback: string, meaning?: string];

/** What a model's format decides. */
export interface Conventions {
  readonly up: keyof typeof UP_AXES;
  /** Whether base and vertex colours are stored in sRGB, and not in linear light. */
  readonly srgbColors: boolean;
}

function options({ up }: Conventions, pointCount: number): Option[] {
  const pointSize = `clamp(2.5 * size / sqrt(${pointCount}), 2, max(size / 80, 4))`;
  // A point takes many times as long to draw as a corner of a triangle.
  const work = `model.indexCount + ${pointCount > 0 ? "16 * " : ""}model.vertexCount`;
  return [
    ["width", "1024"],
    ["height", "width"],
    ["size", "min(width, height)"],
    ["view", "corner", "[azimuth, elevation] in degrees"],
    ["up", up, "the model's axis that points up"],
    ["fov", "25", "in degrees, across the shorter side"],
    ["zoom", "1"],
    ["background", "paper", "sRGB and alpha"],
    ["shadow", "0.75 * background[3]", "how dark the floor gets"],
    ["exposure", "1"],
    ["samples", "8 - 4 * min(floor(width * height / 5e6), 1)"],
    ["pointSize", pointCount > 0 ? pointSize : "1", "in pixels"],
    ["lineWidth", "max(size / 320, 1.5)"],
    ["skyLights", `2 * clamp(floor(3e7 / (${work})), 6, 16)`, "at most 64"],
  ];
}

/** A sphere frames every turn alike. A still comes as close as the corners of the bounding box allow. */
function framing({ turntable }: Shape): string {
  if (turntable > 0) return "distance: sphereFit";
  return `sides: transpose([[slope[0], 0, 1, 0], [-slope[0], 0, 1, 0], [0, slope[1], 1, 0], [0, -slope[1], 1, 0]])
boxFit: abs(sides * turn * pose) * halfExtent
distance: clamp(max(boxFit[0], boxFit[1], boxFit[2], boxFit[3]), 1.1, max(sphereFit, 1.1))`;
}

/** The body of the `params` section, with the given texts in place of the defaults. */
export function paramsText(
  shape: Shape,
  given: ReadonlyMap<string, string>,
  conventions: Conventions,
  pointCount: number,
): string {
  const all = options(conventions, pointCount);
  checkNames(
    given,
    all.map(([name]) => name).filter((name) => name !== "size"),
  );
  return indented(2, [
    "# Names for the options below.",
    ...Object.entries({ ...VIEWS, ...BACKGROUNDS }).map(([name, value]) => `${name}: ${numbers(value)}`),
    ...Object.entries(UP_AXES).map(([name, turn]) => `${name}: ${turn}`),
    "\n# The options.",
    shape.turntable > 0 && `turntable: ${shape.turntable} # frames`,
    ...all.map(([name, fallback, meaning]) => {
      const text = given.get(name);
      return `${name}: ${text === undefined ? fallback : scalar(text)}${meaning ? ` # ${meaning}` : ""}`;
    }),
    `
# The model stands upright in a sphere of radius 1, and the camera and the key light go round it.
pose: up * scale(1 / max(model.radius, 0.001))
halfExtent: "[model.extent[0], model.extent[1], model.extent[2], 0] / 2"
azimuth: view[0]${shape.turntable > 0 ? " - 360 * frame / turntable" : ""}
turn: rotateX(radians(view[1])) * rotateY(radians(-azimuth))
focal: 1 / tan(radians(fov) / 2)
slope: 1.12 * focal * size / [width, height]
sphereFit: sqrt(1 + pow(1.09 * focal, 2))`,
    framing(shape),
    `lens: scale([zoom * size / width, zoom * size / height, 1]) * perspective(radians(fov), 1, distance - 1.02, distance + 1.02)
camera: lens * translate([0, 0, -distance]) * turn
eye: transpose(turn) * [0, 0, distance, 0]
lamp: ortho(-1.05, 1.05, -1.05, 1.05, -1, 1)
keyLight: lamp * rotateX(radians(32)) * rotateY(radians(44)) * turn`,
  ]);
}
