// The command that explains a wrong pixel.
import type { Operation } from "../commands/command-buffer.ts";
import { type PackedCommands, unpack } from "../commands/draw-run.ts";
import { numberWork } from "../commands/number-work.ts";
import type { Plane } from "../commands/program.ts";
import type { Job } from "./job.ts";

const quoted = (word: string) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** The layer of a pass in which it draws on a plane, or resolves to it. */
function layerOf(pass: Operation, { image, mipLevel, baseArrayLayer }: Plane): number | undefined {
  if (pass.kind !== "beginPass") return undefined;
  const targets = [...pass.colors, pass.depth, pass.stencil].flatMap((each) => [each?.target, each?.resolve?.target]);
  return targets
    .map((target) =>
      target?.image === image && target.mipLevel === mipLevel ? baseArrayLayer - target.baseArrayLayer : -1,
    )
    .find((layer) => layer >= 0 && layer < pass.layerCount);
}

const storesTo = (operation: Operation, { image }: Plane) =>
  "descriptors" in operation &&
  operation.descriptors.some(({ elements }) => elements.some(({ view, sampler }) => view?.image === image && !sampler));

/** The flags that lead to what wrote a pixel. An invocation is taken to write the pixel that has its ID. */
function flagsFor(commands: PackedCommands, plane: Plane, [x, y]: readonly number[]): string[] | undefined {
  const operations = [...unpack(commands)];
  const numbers = numberWork(commands);
  const layer = operations.map((each) => layerOf(each, plane)).findLast((each) => each !== undefined);
  if (layer !== undefined)
    return ["--pixel", `${x},${y}`, ...(layer ? ["--layer", `${layer}`] : []), "--image", plane.image.name];
  const dispatch = numbers.findLast(
    ({ dispatch }, i) => dispatch !== undefined && storesTo(operations[i], plane),
  )?.dispatch;
  if (dispatch !== undefined) return ["--dispatch", `${dispatch}`, "--invocation", `${x},${y},${plane.baseArrayLayer}`];
  // It may be a copy of what was drawn.
  const isDrawn = operations.some(
    (each) => each.kind === "beginPass" && x < each.area[0] + each.area[2] && y < each.area[1] + each.area[3],
  );
  return isDrawn ? ["--pixel", `${x},${y}`] : undefined;
}

/** Undefined for a scene that is no file, and for a pixel that no shader can have written. `frame` is the last by default. */
export function explainPixel(
  { input, options }: Job,
  commands: PackedCommands,
  plane: Plane,
  pixel: readonly number[],
  frame?: number,
): string | undefined {
  const flags = "file" in input && flagsFor(commands, plane, pixel);
  if (!flags) return undefined;
  const settings = [
    ...Object.entries(options.params ?? {}).flatMap(([name, value]) => ["--set", `${name}=${value}`]),
    ...(frame === undefined ? [] : ["--frame", `${frame}`]),
  ];
  return ["rastrum", "inspect", input.file, ...settings, ...flags, "--trace"].map(quoted).join(" ");
}
