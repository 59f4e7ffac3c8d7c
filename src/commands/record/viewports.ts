import type { Span } from "../../base/diagnostic.ts";
import type { STATE_COMMANDS } from "../../scene/commands/dynamic-state.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { FixedFunctionValues, Rect, Viewport } from "../../vulkan/state.ts";
import { lastStage } from "../command-buffer.ts";
import type { GraphicsPipeline } from "../objects/create-pipeline.ts";
import type { Recorder, Recorders } from "./recorder.ts";
import type { DrawState } from "./recording-state.ts";

function checkViewport(r: Recorder, given: Arguments["setViewport"]["viewports"][number]): Viewport {
  const { x, y, width, height, minDepth, maxDepth, at } = given;
  const { maxViewportDimension: most, viewportBound: bound } = LIMITS;
  const bounds = [-bound, bound - 1] as const;
  r.needPositive(width, "VkViewport-width-01770", at("width"), "the width");
  r.needAtMost(width, most, "VkViewport-width-01771", at("width"), "the width");
  r.needBetween(height, [-most, most], "VkViewport-height-01773", at("height"), "the height");
  r.needBetween(x, bounds, x < 0 ? "VkViewport-x-01774" : "VkViewport-x-01232", at("x"), "x");
  r.needAtMost(x + width, bounds[1], "VkViewport-x-01232", at("x"), "x + width");
  r.needBetween(y, bounds, y < 0 ? "VkViewport-y-01775" : "VkViewport-y-01776", at("y"), "y");
  r.needBetween(
    y + height,
    bounds,
    y + height < 0 ? "VkViewport-y-01777" : "VkViewport-y-01233",
    at("y"),
    "y + height",
  );
  r.needBetween(minDepth, [0, 1], "VkViewport-minDepth-01234", at("minDepth"), "minDepth");
  r.needBetween(maxDepth, [0, 1], "VkViewport-maxDepth-01235", at("maxDepth"), "maxDepth");
  return { x, y, width, height, minDepth, maxDepth };
}

function checkScissor(r: Recorder, scissor: Rect, [negative, right, bottom]: readonly string[], at: Span): Rect {
  const [x, y, width, height] = scissor;
  if (x < 0 || y < 0) r.broke(negative, at, "a scissor's offset cannot be negative");
  r.needAtMost(x + width, 2 ** 31 - 1, right, at, "x + width");
  r.needAtMost(y + height, 2 ** 31 - 1, bottom, at, "y + height");
  return scissor;
}

/** `rules` are for a number past the last, and, without `multiViewport`, for several and for a first other than 0. */
function place<T>(
  r: Recorder,
  into: (T | undefined)[],
  first: number,
  items: readonly T[],
  rules: readonly string[],
): void {
  const [end, most] = [first + items.length, LIMITS.maxViewports];
  if (items.length === 0) r.refuse(rules[0], r.at, "the list is empty");
  if (end > most) r.refuse(rules[0], r.at, `there is no viewport ${end - 1}: the last is ${most - 1}`);
  if (end > 1) r.needFeature("multiViewport", rules[first > 0 ? 2 : 1], r.at, "a viewport other than the first");
  for (const [i, item] of items.entries()) into[first + i] = item;
  r.draw.preparedStale = true;
}

export const VIEWPORT_RECORDERS: Pick<
  Recorders<typeof STATE_COMMANDS>,
  `set${"Viewport" | "Scissor"}${"" | "WithCount"}`
> = {
  setViewport(r, { viewports, firstViewport }) {
    const checked = viewports.map((each) => checkViewport(r, each));
    place(r, r.draw.viewports, firstViewport, checked, [
      "firstViewport-01223",
      "viewportCount-01225",
      "firstViewport-01224",
    ]);
  },
  setViewportWithCount(r, { viewports }) {
    const checked = viewports.map((each) => checkViewport(r, each));
    r.draw.viewports = [];
    place(r, r.draw.viewports, 0, checked, ["viewportCount-03394", "viewportCount-03395"]);
  },
  setScissor(r, { scissors, firstScissor, at }) {
    const rules = ["x-00595", "offset-00596", "offset-00597"];
    const checked = scissors.map((each, i) => checkScissor(r, each, rules, at("scissors", i)));
    place(r, r.draw.scissors, firstScissor, checked, [
      "firstScissor-00592",
      "scissorCount-00594",
      "firstScissor-00593",
    ]);
  },
  setScissorWithCount(r, { scissors, at }) {
    const rules = ["x-03399", "offset-03400", "offset-03401"];
    const checked = scissors.map((each, i) => checkScissor(r, each, rules, at("scissors", i)));
    r.draw.scissors = [];
    place(r, r.draw.scissors, 0, checked, ["scissorCount-03397", "scissorCount-03398"]);
  },
};

/** Where the two do not meet, an empty rectangle inside the area. */
function clip([x, y, width, height]: Rect, [left, top, areaWidth, areaHeight]: Rect): Rect {
  const clampX = (value: number) => Math.min(Math.max(value, left), left + areaWidth);
  const clampY = (value: number) => Math.min(Math.max(value, top), top + areaHeight);
  return [clampX(x), clampY(y), clampX(x + width) - clampX(x), clampY(y + height) - clampY(y)];
}

/** Those that a pipeline's primitives can go to. One that no command has set is the whole render area. */
export function viewportsOf(
  { viewports, scissors }: DrawState,
  pipeline: GraphicsPipeline,
  area: Rect,
): Pick<FixedFunctionValues, "viewports" | "scissors"> {
  const { viewportCount, scissorCount } = pipeline.description.viewport;
  const picksOne = lastStage(pipeline).reflection.builtInOutputs.has("ViewportIndex");
  const length = picksOne ? viewportCount || scissorCount || Math.max(viewports.length, scissors.length, 1) : 1;
  const whole = { x: area[0], y: area[1], width: area[2], height: area[3], minDepth: 0, maxDepth: 1 };
  return {
    viewports: Array.from({ length }, (_, i) => viewports[i] ?? whole),
    scissors: Array.from({ length }, (_, i) => clip(scissors[i] ?? area, area)),
  };
}
