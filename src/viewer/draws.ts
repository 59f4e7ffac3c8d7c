import { type Surface, specializationOf, valuesOf } from "./surfaces.ts";
import { indented, scalar } from "./yaml-text.ts";

/** `cast` writes depth for a light, `shade` makes the picture, and `survey` the depth and normal outputs. */
export type Purpose = "cast" | "shade" | "survey";

const BLEND =
  "{ blendEnable: true, srcColorBlendFactor: one, dstColorBlendFactor: one_minus_src_alpha, srcAlphaBlendFactor: one, dstAlphaBlendFactor: one_minus_src_alpha }";

/** Writes the command buffers that draw a model, and gathers the objects that those need, each once. */
export class Draws {
  readonly pipelines = new Map<string, string>();
  readonly samplers = new Map<string, string>();
  readonly descriptorSets = new Map<string, string>();
  readonly #surfaces: readonly Surface[];
  readonly #srgbColors: boolean;

  constructor(surfaces: readonly Surface[], srgbColors: boolean) {
    this.#surfaces = surfaces;
    this.#srgbColors = srgbColors;
  }

  /** An entry of `commandBuffers`. */
  commandBuffer(purpose: Purpose): string {
    const lines: string[] = [];
    const current = new Map<string, string>();
    const set = (command: string, value: string) => {
      if (current.get(command) !== value) lines.push(`- ${command}: ${value}`);
      current.set(command, value);
    };
    for (const surface of this.#surfacesFor(purpose)) {
      const { part, material, mode, topology } = surface;
      if (material.name) lines.push(`# ${scalar(material.name)}`);
      set("bindPipeline", this.#pipeline(purpose, surface));
      set("setCullMode", purpose === "cast" ? "none" : surface.cullMode);
      if (topology === "line") set("setLineWidth", purpose === "cast" ? "1" : "lineWidth");
      if (purpose !== "cast" || mode === "cutout") {
        set("bindDescriptorSets", `{ firstSet: 1, descriptorSets: [${this.#descriptorSet(surface)}] }`);
        set("pushConstants", `{ values: { ${valuesOf(surface)} } }`);
      }
      lines.push(
        `- drawIndexed: { firstIndex: "model.firstIndices[${part}]", indexCount: "model.indexCounts[${part}]" }`,
      );
    }
    return `${purpose}:${lines.length > 0 ? `\n${indented(2, lines)}` : " []"}`;
  }

  /** Where there is no blending, a surface counts if it is at least half opaque. */
  #surfacesFor(purpose: Purpose): Surface[] {
    if (purpose === "shade") return [...this.#surfaces];
    const byPart = new Map<number, Surface>();
    for (const surface of this.#surfaces) {
      const cullMode = surface.material.doubleSided ? "none" : "back";
      const halved = { ...surface, mode: "cutout", alphaCutoff: 0.5, cullMode } as const;
      byPart.set(surface.part, surface.mode === "blended" ? halved : surface);
    }
    return [...byPart.values()];
  }

  #pipeline(purpose: Purpose, surface: Surface): string {
    const { mode, topology } = surface;
    const name = `${purpose}-${mode}-${topology}s`;
    const isShaded = purpose === "shade";
    const constants = [
      specializationOf(surface),
      ...(isShaded ? [`SRGB_COLORS: ${Number(this.#srgbColors)}, BLENDED: ${Number(mode === "blended")}`] : []),
    ];
    const hasFragments = purpose !== "cast" || mode === "cutout";
    const vertexInput = `vertexInput: &streams
  bindings: [{ binding: 0, stride: 12 }, { binding: 1, stride: 12 }, { binding: 2, stride: 8 }, { binding: 3, stride: 16 }]
  attributes:
    - { location: 0, binding: 0, format: r32g32b32_sfloat }
    - { location: 1, binding: 1, format: r32g32b32_sfloat }
    - { location: 2, binding: 2, format: r32g32_sfloat }
    - { location: 3, binding: 3, format: r32g32b32a32_sfloat }`;
    const body = indented(2, [
      "vertex: place",
      hasFragments && `fragment: ${isShaded ? "shade" : "survey"}\nspecialization: { ${constants.join(", ")} }`,
      this.pipelines.size === 0 ? vertexInput : "vertexInput: *streams",
      topology !== "triangle" && `inputAssembly: { topology: ${topology}_list }`,
      `dynamicState: [cull_mode${topology === "line" ? ", line_width" : ""}]`,
      `depthStencil: { depthTestEnable: true, depthWriteEnable: ${mode !== "blended"} }`,
      isShaded && mode === "cutout" && "multisample: { alphaToCoverageEnable: true, alphaToOneEnable: true }",
      mode === "blended" && `colorBlend:\n  attachments:\n    - ${BLEND}`,
    ]);
    if (!this.pipelines.has(name)) this.pipelines.set(name, `\n${body}`);
    return name;
  }

  #descriptorSet({ texture, material }: Surface): string {
    if (texture === undefined || !material.texture) {
      this.descriptorSets.set("untextured", " { 0: { image: white, sampler: clamp } }");
      return "untextured";
    }
    const { magFilter, addressModeU, addressModeV } = material.texture;
    const sampler = [...new Set([magFilter, addressModeU]), addressModeV].join("-");
    const filters = `magFilter: ${magFilter}, minFilter: linear, mipmapMode: linear, anisotropyEnable: ${magFilter === "linear"}, maxAnisotropy: 8`;
    this.samplers.set(sampler, ` { ${filters}, addressModeU: ${addressModeU}, addressModeV: ${addressModeV} }`);
    const name = `texture${texture}-${sampler}`;
    this.descriptorSets.set(name, ` { 0: { image: texture${texture}, sampler: ${sampler} } }`);
    return name;
  }
}
