import { CORNERS } from "../assets/mesh/mesh.ts";
import { Placed } from "../scene/tree-from-value.ts";
import type { PartDraw } from "./part-draws.ts";

/** `cast` writes depth for a light, `shade` makes the picture, and `survey` the depth and normal outputs. */
export type Purpose = "cast" | "shade" | "survey";

const PREMULTIPLIED = {
  blendEnable: true,
  srcColorBlendFactor: "one",
  dstColorBlendFactor: "one_minus_src_alpha",
  srcAlphaBlendFactor: "one",
  dstAlphaBlendFactor: "one_minus_src_alpha",
};

/** Position, normal, texture coordinates and colour, each from a buffer of its own. */
const STREAMS = [
  ["r32g32b32_sfloat", 12],
  ["r32g32b32_sfloat", 12],
  ["r32g32_sfloat", 8],
  ["r32g32b32a32_sfloat", 16],
] as const;

const VERTEX_INPUT = {
  bindings: STREAMS.map(([, stride], binding) => ({ binding, stride })),
  attributes: STREAMS.map(([format], location) => ({ location, binding: location, format })),
};

/** To the precision of a float, which reads better in a printed scene. */
const shortened = (values: readonly number[]) => values.map((value) => Number(value.toPrecision(7)));

function pushConstantsOf({ material: { baseColor, texture, unlit }, alphaCutoff }: PartDraw): object {
  const uvTransform = shortened(texture?.transform ?? [1, 1, 0, 0]);
  return { values: { baseColor: shortened(baseColor), uvTransform, alphaCutoff, unlit: Number(unlit) } };
}

/** Places a command below a comment, which a printed scene keeps. */
function commented(command: unknown, comment: string): Placed {
  const text = `# ${comment.replace(/\s+/g, " ")}\n`;
  return new Placed(command, { source: { path: "a material", text }, offset: text.length });
}

/** Makes the command buffers that draw a model, and gathers the objects that those need, each once. */
export class Draws {
  readonly pipelines = new Map<string, object>();
  readonly samplers = new Map<string, object>();
  readonly descriptorSets = new Map<string, object>();
  readonly fragmentShaders = new Set<string>();
  readonly #draws: readonly PartDraw[];
  readonly #srgbColors: boolean;

  constructor(draws: readonly PartDraw[], srgbColors: boolean) {
    this.#draws = draws;
    this.#srgbColors = srgbColors;
  }

  commandBuffer(purpose: Purpose): unknown[] {
    const current = new Map<string, string>();
    const changes = ([command, value]: [string, unknown]) => {
      const text = JSON.stringify(value);
      const isNew = value !== undefined && current.get(command) !== text;
      if (isNew) current.set(command, text);
      return isNew ? { [command]: value } : [];
    };
    return this.#drawsFor(purpose).flatMap((draw) => {
      const { part, material } = draw;
      const drawIndexed = { firstIndex: `model.firstIndices[${part}]`, indexCount: `model.indexCounts[${part}]` };
      const [first, ...rest] = [...Object.entries(this.#state(purpose, draw)).flatMap(changes), { drawIndexed }];
      return [material.name ? commented(first, material.name) : first, ...rest];
    });
  }

  /** What each command that sets state must have been given, if the draw depends on it. */
  #state(purpose: Purpose, draw: PartDraw): object {
    const isCast = purpose === "cast";
    const readsMaterial = !isCast || draw.mode === "cutout";
    const lineWidth = isCast ? 1 : "lineWidth";
    return {
      bindPipeline: this.#pipeline(purpose, draw, readsMaterial),
      setCullMode: isCast ? "none" : draw.cullMode,
      setLineWidth: draw.topology === "line" ? lineWidth : undefined,
      ...(readsMaterial && {
        bindDescriptorSets: { firstSet: 1, descriptorSets: [this.#descriptorSet(draw)] },
        pushConstants: pushConstantsOf(draw),
      }),
    };
  }

  /** Where there is no blending, a part counts where it is at least half opaque. */
  #drawsFor(purpose: Purpose): PartDraw[] {
    if (purpose === "shade") return [...this.#draws];
    const byPart = new Map<number, PartDraw>();
    for (const draw of this.#draws) {
      const cullMode = draw.material.doubleSided ? "none" : "back";
      const halved = { ...draw, mode: "cutout", alphaCutoff: 0.5, cullMode } as const;
      byPart.set(draw.part, draw.mode === "blended" ? halved : draw);
    }
    return [...byPart.values()];
  }

  #pipeline(purpose: Purpose, { mode, topology }: PartDraw, hasFragments: boolean): string {
    const name = `${purpose}-${mode}-${topology}s`;
    const [isShaded, isCutout, isBlended] = [purpose === "shade", mode === "cutout", mode === "blended"];
    const fragment = isShaded ? "shade" : "survey";
    if (hasFragments) this.fragmentShaders.add(fragment);
    const specialization = {
      CUTOUT: Number(isCutout),
      CORNERS: CORNERS[topology],
      ...(isShaded && { SRGB_COLORS: Number(this.#srgbColors), BLENDED: Number(isBlended) }),
    };
    this.pipelines.set(name, {
      vertex: "place",
      ...(hasFragments && { fragment, specialization }),
      vertexInput: VERTEX_INPUT,
      ...(topology !== "triangle" && { inputAssembly: { topology: `${topology}_list` } }),
      dynamicState: topology === "line" ? ["cull_mode", "line_width"] : ["cull_mode"],
      depthStencil: { depthTestEnable: true, depthWriteEnable: !isBlended },
      ...(isShaded && isCutout && { multisample: { alphaToCoverageEnable: true, alphaToOneEnable: true } }),
      ...(isBlended && { colorBlend: { attachments: [PREMULTIPLIED] } }),
    });
    return name;
  }

  #descriptorSet({ texture, material }: PartDraw): string {
    if (texture === undefined || !material.texture) {
      this.descriptorSets.set("untextured", { 0: { image: "white", sampler: "clamp" } });
      return "untextured";
    }
    const { magFilter, addressModeU, addressModeV } = material.texture;
    const sampler = [...new Set([magFilter, addressModeU]), addressModeV].join("-");
    this.samplers.set(sampler, {
      magFilter,
      minFilter: "linear",
      mipmapMode: "linear",
      anisotropyEnable: magFilter === "linear",
      maxAnisotropy: 8,
      addressModeU,
      addressModeV,
    });
    const name = `texture${texture}-${sampler}`;
    this.descriptorSets.set(name, { 0: { image: `texture${texture}`, sampler } });
    return name;
  }
}
