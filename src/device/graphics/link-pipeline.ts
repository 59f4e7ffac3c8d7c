import type { GraphicsState } from "../../commands/command-buffer.ts";
import type { DescriptorSignature } from "../../kernels/abi/descriptors.ts";
import type { Framebuffer } from "../../kernels/abi/framebuffer.ts";
import { MAX_CHUNK_VERTICES } from "../../kernels/abi/geometry-scratch.ts";
import { layOutVertices } from "../../kernels/abi/vertex-layout.ts";
import { SHADING_RATE_KERNELS } from "../../kernels/extensions.ts";
import { type Instruments, planFragments } from "../../kernels/fragment/plan-fragments.ts";
import { shadeQuadsKernel } from "../../kernels/fragment/shade-quads.ts";
import { binPrimitivesKernel } from "../../kernels/geometry/bin-primitives.ts";
import { shadeVerticesKernel } from "../../kernels/geometry/shade-vertices.ts";
import { chooseLanes } from "../../kernels/shader-weight.ts";
import { rasterizeKernel } from "../../kernels/tile/rasterize.ts";
import type { CapturedWord } from "../../shader/shader.ts";
import { TOPOLOGY_RULES } from "../../vulkan/topology.ts";
import type { Linker } from "../linker.ts";

/** Bounds what a chunk takes from the arena at once. */
export const MAX_CHUNK_VERTEX_BYTES = 3 << 20;

/** What, beside the pipeline's state, shapes a draw's kernels. */
export interface PipelineVariant extends Instruments {
  readonly vertexSignature: DescriptorSignature;
  readonly fragmentSignature?: DescriptorSignature;
  /** Whether the draw has so few primitives that they are probably large. */
  readonly byTriangle: boolean;
  readonly oddScissor: boolean;
  readonly hasShadingRate: boolean;
  /** Nothing can be drawn, so only the vertex shader's effects count. */
  readonly emptyScissor: boolean;
  readonly captures: readonly CapturedWord[];
}

export function linkPipeline(linker: Linker, state: GraphicsState, framebuffer: Framebuffer, variant: PipelineVariant) {
  const { vertex, attributes } = state;
  const { cullMode, frontFace, depthClampEnable: depthClamp, rasterizerDiscardEnable } = state.rasterization;
  const { captures, oddScissor, hasShadingRate } = variant;
  const corners = TOPOLOGY_RULES[state.topology].corners.length;
  const polygonMode = corners === 3 ? state.rasterization.polygonMode : "fill";
  const discard = rasterizerDiscardEnable || variant.emptyScissor;
  const { raster, shading, testsLate } = planFragments(
    state,
    discard ? undefined : state.fragment,
    framebuffer,
    variant,
  );
  const layout = layOutVertices(vertex.reflection, shading?.shader.reflection, {
    pointSize: corners === 1 || polygonMode === "point",
    captures: captures.map(({ from }) => from),
  });
  const signature = variant.fragmentSignature;
  const { samples } = framebuffer;
  const vertexState = { shader: vertex, signature: variant.vertexSignature, attributes, layout, depthClamp };

  return {
    vertexState,
    maxChunkVertices: Math.min(MAX_CHUNK_VERTICES, Math.floor(MAX_CHUNK_VERTEX_BYTES / layout.screenBytes)),
    /** Work with side effects runs on one thread, so that their order is always the same. */
    geometryInOrder: vertex.reflection.writesMemory,
    tilesInOrder: shading?.shader.reflection.writesMemory ?? false,
    draw: {
      shadeVertices: vertex.stage === "mesh" ? 0 : linker.kernel(shadeVerticesKernel, vertexState).index,
      binPrimitives: linker.kernel(binPrimitivesKernel, {
        corners,
        cullMode,
        frontFace,
        polygonMode,
        biasFormat: polygonMode === "fill" ? undefined : raster.biasFormat,
        depthClamp,
        discard,
        samples,
        layout,
        captures,
      }).index,
      vertexBytes: layout.screenBytes,
    },
    fragmentStage: {
      rasterize: discard
        ? 0
        : linker.kernel(hasShadingRate ? SHADING_RATE_KERNELS.loaded.rasterizeAtRatesKernel : rasterizeKernel, {
            ...raster,
            biasFormat: polygonMode === "fill" ? raster.biasFormat : undefined,
            oddScissor,
          }).index,
      shadeQuads:
        shading && signature
          ? linker.kernel(hasShadingRate ? SHADING_RATE_KERNELS.loaded.shadeBlocksKernel : shadeQuadsKernel, {
              ...shading,
              signature,
              varyings: layout.varyings,
              byTriangle: variant.byTriangle && !hasShadingRate,
              lanes: chooseLanes(shading.shader),
            }).index
          : 0,
      opaque: Number(raster.opaque),
      testsLate: Number(testsLate),
    },
  };
}

export type LinkedPipeline = ReturnType<typeof linkPipeline>;
