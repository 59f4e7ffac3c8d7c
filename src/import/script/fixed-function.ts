import { UnsupportedError } from "../../base/errors.ts";
import { Placed } from "../../scene/tree-from-value.ts";
import { BLEND_OPS, TOPOLOGIES } from "../../vulkan/enums.ts";
import type { Tool } from "../script-tools.ts";
import { readInteger } from "./scalars.ts";
import type { Scanner, Word } from "./scanner.ts";

/** Members of Vulkan's pipeline state by their names in C, such as `lineWidth` and `front.passOp`. */
type State = ReadonlyMap<string, unknown>;

const FACE = ["failOp", "passOp", "depthFailOp", "compareOp", "compareMask", "writeMask", "reference"];

const GROUPS = {
  inputAssembly: ["primitiveRestartEnable"],
  rasterization: [
    ...["depthClampEnable", "rasterizerDiscardEnable", "polygonMode", "cullMode", "frontFace", "lineWidth"],
    ...["depthBiasEnable", "depthBiasConstantFactor", "depthBiasClamp", "depthBiasSlopeFactor"],
  ],
  multisample: ["alphaToCoverageEnable"],
  depth: ["depthTestEnable", "depthWriteEnable", "depthCompareOp"],
  bounds: ["depthBoundsTestEnable", "minDepthBounds", "maxDepthBounds"],
  stencil: ["stencilTestEnable"],
  front: FACE.map((member) => `front.${member}`),
  back: FACE.map((member) => `back.${member}`),
  logic: ["logicOpEnable", "logicOp"],
  blend: [
    ...["blendEnable", "srcColorBlendFactor", "dstColorBlendFactor", "colorBlendOp"],
    ...["srcAlphaBlendFactor", "dstAlphaBlendFactor", "alphaBlendOp"],
  ],
  mask: ["colorWriteMask"],
};

/** The members that a script can set. */
export const stateNames = () => Object.values(GROUPS).flat();

/** A tool's defaults, where they differ from a scene's. */
export function defaultState(tool: Tool): Map<string, unknown> {
  const [source, destination] = tool === "amber" ? ["one", "zero"] : ["src_alpha", "one_minus_src_alpha"];
  const own = tool === "amber" ? { depthCompareOp: "always", maxDepthBounds: 0 } : { logicOp: "set" };
  return new Map(
    Object.entries({
      ...own,
      patchControlPoints: 3,
      "front.compareOp": "always",
      "back.compareOp": "always",
      srcColorBlendFactor: source,
      dstColorBlendFactor: destination,
      srcAlphaBlendFactor: source,
      dstAlphaBlendFactor: destination,
    }),
  );
}

/** The state's sections in a scene's pipeline, without what is switched off. */
export function describeState(state: State, topology: string, colorCount: number) {
  const isOn = (name: string) => state.get(name) === true;
  const members = (names: readonly string[]) =>
    Object.fromEntries(names.flatMap((name) => (state.has(name) ? [[name.replace(/.*\./, ""), state.get(name)]] : [])));
  const ifOn = (names: readonly string[]) => (isOn(names[0]) ? members(names) : {});
  const ifAny = (section: object) => (Object.keys(section).length > 0 ? section : undefined);
  const faces = isOn("stencilTestEnable") ? { front: members(GROUPS.front), back: members(GROUPS.back) } : {};
  const blend = ifAny({ ...ifOn(GROUPS.blend), ...members(GROUPS.mask) });
  return {
    inputAssembly: { topology, ...ifOn(GROUPS.inputAssembly) },
    tessellation: topology === "patch_list" ? members(["patchControlPoints"]) : undefined,
    rasterization: ifAny(members(GROUPS.rasterization)),
    multisample: ifAny(ifOn(GROUPS.multisample)),
    depthStencil: ifAny({ ...ifOn(GROUPS.depth), ...ifOn(GROUPS.bounds), ...ifOn(GROUPS.stencil), ...faces }),
    colorBlend: ifAny({ ...ifOn(GROUPS.logic), ...(blend && { attachments: new Array(colorCount).fill(blend) }) }),
  };
}

const ADVANCED_BLEND_OPS =
  /^(zero|(src|dst)(_?(over|in|out|atop))?|xor|multiply|screen|overlay|darken|lighten|color_?(dodge|burn)|(hard|soft|vivid|linear|pin)_?(light|mix|dodge|burn)|difference|exclusion|(invert|hsl|plus|minus)\w*|contrast|red|green|blue)$/;

/** Refuses the advanced operations. Any other unknown name is left for the scene to report. */
export function parseBlendOp({ text, at }: Word): Placed {
  // Amber's manual spells it so.
  const name = text
    .toLowerCase()
    .replace(/^vk_blend_op_|_ext$/g, "")
    .replace("substract", "subtract");
  if (ADVANCED_BLEND_OPS.test(name))
    throw new UnsupportedError(`the advanced blend operation ${name} is not supported`, { at });
  return new Placed(BLEND_OPS.find((known) => known === name) ?? text, at);
}

/** Sets the number of control points. */
export function readPatchSize(scanner: Scanner, state: Map<string, unknown>): void {
  const { at } = scanner;
  state.set("patchControlPoints", new Placed(readInteger(scanner, "a number of points"), at));
}

/** Vulkan's name, with or without its prefix, or OpenGL's. */
export function readTopology(scanner: Scanner): string {
  const name = (scanner.peek()?.text ?? "")
    .toLowerCase()
    .replace(/^gl_(point|line|triangle)s/, "$1_list")
    .replace(/^(gl_)?patches$/, "patch_list")
    .replace(/^(gl|vk_primitive_topology)_/, "")
    .replace(/(?<!with)_adjacency$/, "_with_adjacency");
  const topology = TOPOLOGIES.find((known) => known === name);
  if (!topology) throw scanner.unexpected("a topology", `use one of: ${TOPOLOGIES.join(", ").toUpperCase()}`);
  scanner.word("a topology");
  return topology;
}
