import type { Dispatch, Draw, GraphicsState, ShaderResources } from "../commands/command-buffer.ts";
import { number, OFF, phrase, range, rect, subresource, vector } from "../commands/phrases.ts";
import type { Descriptor } from "../commands/resources.ts";
import type { Extensions } from "../extensions/extension.ts";
import type { Shader } from "../shader/shader.ts";
import type { BlendEquation, BlendState, SamplerState, StencilOps, StencilValues } from "../vulkan/state.ts";
import { type Buffers, readBlock, valueText } from "./read-block.ts";

/** What of a program it takes to describe its operations. */
export interface Described {
  readonly extensions: Extensions;
  readonly buffers: Buffers;
}

/** A text for each piece of state, by its name. */
export type State = Readonly<Record<string, string>>;

type Entry = readonly [name: string, text: string];

const when = (isOn: boolean, text: string) => (isOn ? text : OFF);

/** In the order of their stages. */
export function shadersOf(work: Draw | Dispatch): Shader[] {
  if (work.kind === "dispatch") return [work.shader];
  const { stages, fragment } = work.state;
  return fragment ? [...stages, fragment] : [...stages];
}

/** All that a draw or a dispatch works with, in the order of the pipeline's stages. */
export function describeState(work: Draw | Dispatch, { extensions, buffers }: Described): State {
  const shaders = shadersOf(work);
  const name = work.kind === "draw" ? work.state.pipeline : work.pipeline;
  const stages = shaders.map((shader) => `${shader.stage} "${shader.name}"`);
  return Object.fromEntries([
    ["pipeline", `"${name}": ${phrase(...stages)}`],
    ...(work.kind === "draw"
      ? [
          ...vertexInput(work),
          ...rasterization(work),
          ...[...extensions.values()].flatMap((each) => Object.entries(each.describeDraw?.(work) ?? {})),
          ...fragmentOperations(work),
        ]
      : [["workgroup", work.shader.reflection.workgroupSize.join("×")]]),
    ...resources(work, shaders, buffers),
  ]);
}

function vertexInput({ state, vertexBindings, indices }: Draw): Entry[] {
  const bindings = state.attributes.map(({ binding, inputRate }): Entry => {
    const { range: bytes = null, stride = 0, divisor = 1 } = vertexBindings[binding] ?? {};
    return [
      `binding ${binding}`,
      phrase(range(bytes), `stride ${stride}`, `per ${inputRate}`, divisor !== 1 && `divisor ${divisor}`),
    ];
  });
  const attributes = state.attributes.map(
    ({ location, binding, format, offset }): Entry => [
      `location ${location}`,
      `${format.name} at offset ${offset} of binding ${binding}`,
    ],
  );
  const indexed: Entry[] = indices ? [["indices", `${range(indices.range)}, uint${8 * indices.indexBytes}`]] : [];
  return [
    ["topology", phrase(state.topology, state.primitiveRestartEnable && "with restart")],
    ...indexed,
    ...bindings,
    ...attributes,
  ];
}

function rasterization({ state, values }: Draw): Entry[] {
  const { rasterizerDiscardEnable, polygonMode, cullMode, frontFace, depthClampEnable, depthBiasEnable } =
    state.rasterization;

  const { constantFactor, slopeFactor, clamp } = values.depthBias;
  const { corners } = state;
  const triangles = phrase(polygonMode, `cull ${cullMode}`, `front is ${frontFace}`);
  return [
    ["rasterizer discard", when(rasterizerDiscardEnable, "on")],
    ...values.viewports.flatMap(({ x, y, width, height, minDepth, maxDepth }, i): Entry[] => {
      const which = i > 0 ? ` ${i}` : "";
      return [
        [`viewport${which}`, `${rect([x, y, width, height])}, depth ${number(minDepth)} to ${number(maxDepth)}`],
        [`scissor${which}`, rect(values.scissors[i])],
      ];
    }),
    ...(corners === 3 ? [["polygons", triangles] as const] : []),
    ...(corners === 2 || (corners === 3 && polygonMode === "line")
      ? [["line width", number(values.lineWidth)] as const]
      : []),

    ["depth clamp", when(depthClampEnable, "on")],
    [
      "depth bias",
      when(depthBiasEnable, `constant ${number(constantFactor)}, slope ${number(slopeFactor)}, clamp ${number(clamp)}`),
    ],
    ["multisample", multisample(state) || OFF],
  ];
}

function multisample({
  multisample: { sampleShading, sampleMask, alphaToCoverageEnable, alphaToOneEnable },
}: GraphicsState): string {
  return phrase(
    sampleShading && "sample shading",
    (sampleMask & 0xff) !== 0xff && `mask 0x${sampleMask.toString(16)}`,
    alphaToCoverageEnable && "alpha to coverage",
    alphaToOneEnable && "alpha to one",
  );
}

function stencil(
  { compareOp, failOp, depthFailOp, passOp }: StencilOps,
  { reference, compareMask, writeMask }: StencilValues,
): string {
  return phrase(
    `${reference} ${compareOp} stored`,
    compareMask !== 0xff && `compare mask 0x${compareMask.toString(16)}`,
    `fail ${failOp}, depth fail ${depthFailOp}, pass ${passOp}`,
    writeMask !== 0xff && `write mask 0x${writeMask.toString(16)}`,
  );
}

function equation({ op, source, destination }: BlendEquation): string {
  const [s, d] = [`src × ${source}`, `dst × ${destination}`];
  return {
    add: `${s} + ${d}`,
    subtract: `${s} − ${d}`,
    reverse_subtract: `${d} − ${s}`,
    min: "min(src, dst)",
    max: "max(src, dst)",
  }[op];
}

function blend({ blendEnable, color, alpha, colorWriteMask }: BlendState, constants: readonly number[]): string {
  const equations = equation(color) + (equation(alpha) === equation(color) ? "" : `; alpha: ${equation(alpha)}`);
  const written = [..."rgba"].filter((_, i) => (colorWriteMask >> i) & 1).join("");
  return phrase(
    blendEnable && equations,
    blendEnable && equations.includes("constant") && `constant ${vector(constants)}`,
    written !== "rgba" && `writes ${written || "nothing"}`,
  );
}

function fragmentOperations({ state, values }: Draw): Entry[] {
  const tests = state.depthStencil;
  return [
    ["depth bounds", when(tests.depthBoundsTestEnable, values.depthBounds.map(number).join(" to "))],
    ["stencil front", when(tests.stencilTestEnable, stencil(tests.front, values.front))],
    ["stencil back", when(tests.stencilTestEnable, stencil(tests.back, values.back))],
    [
      "depth test",
      when(tests.depthTestEnable, `${tests.depthCompareOp}, ${tests.depthWriteEnable ? "writes" : "read only"}`),
    ],
    ["logic op", state.logicOp ?? OFF],
    ...state.blend.map((each, location): Entry => [`blend ${location}`, blend(each, values.blendConstants) || OFF]),
  ];
}

function sampling({ magFilter, minFilter, mipmapMode, addressModes, maxAnisotropy, compareOp }: SamplerState): string {
  const filters = magFilter === minFilter ? magFilter : `mag ${magFilter}, min ${minFilter}`;
  const modes = new Set(addressModes).size > 1 ? addressModes.join("/") : addressModes[0];
  return `sampler (${phrase(filters, `mip ${mipmapMode}`, modes, maxAnisotropy > 1 && `anisotropy ${maxAnisotropy}`, compareOp && `compare ${compareOp}`)})`;
}

function descriptor({ range: bytes, format, view, sampler, object }: Descriptor): string {
  return (
    phrase(
      bytes && range(bytes),
      format?.name,
      view && subresource(view, view.levelCount),
      view?.format && `as ${view.format.name}`,
      view?.components && `components (${view.components.join(", ")})`,
      sampler && sampling(sampler),
      object && `"${object.name}"`,
    ) || "null"
  );
}

function resources(
  { descriptors, pushConstants }: ShaderResources,
  shaders: readonly Shader[],
  buffers: Buffers,
): Entry[] {
  const bound = descriptors.flatMap(({ set, binding, elements }) =>
    elements.map(
      (element, i): Entry => [
        `set ${set} binding ${binding}${elements.length > 1 ? `[${i}]` : ""}`,
        descriptor(element),
      ],
    ),
  );
  const pushed = shaders.flatMap(({ reflection }) =>
    reflection.pushConstants ? readBlock(reflection.pushConstants, pushConstants, buffers) : [],
  );
  return [...bound, ...pushed.map((each): Entry => [`push ${each.name}`, valueText(each)])];
}
