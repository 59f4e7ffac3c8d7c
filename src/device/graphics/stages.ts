import type { BeginPass, Draw } from "../../commands/command-buffer.ts";
import type { DescriptorSignature } from "../../kernels/abi/descriptors.ts";
import type { StageInput } from "../../kernels/abi/stage-input.ts";
import type { OutputWord } from "../../kernels/abi/vertex-layout.ts";
import type { FragmentState } from "../../kernels/fragment/fragment-state.ts";
import { shadeVerticesKernel } from "../../kernels/geometry/shade-vertices.ts";
import type { StageState } from "../../kernels/geometry/stage-output.ts";
import type { RasterState } from "../../kernels/tile/rasterize.ts";
import type { KernelGenerator, LoadedKernel } from "../../runtime/kernel-table.ts";
import type { Shader } from "../../shader/shader.ts";
import type { TopologyRule } from "../../vulkan/topology.ts";
import type { LinkContext } from "../link-context.ts";
import type { ShaderInputs } from "../shader-inputs.ts";

// A draw's geometry goes through a list of stages, the last of which is the sink. Extensions add to the list.

/** Where in the list a stage is linked. Stages are linked from the last to the first. */
export interface StagePlace {
  /** What the next stage takes. */
  readonly output: StageInput;
  /** Where the scratch memory of the stages after it ends. */
  readonly scratchStart: number;
  /** What a shader of the draw may assume of its descriptors. */
  signatureOf(shader: Shader): DescriptorSignature;
}

/** A stage whose kernel is loaded. */
export interface LinkedStage {
  readonly kernel: LoadedKernel;
  /** What the stage before it must write. The first stage has the assembler write the corners of its `output`. */
  readonly input: StageInput;
  /** Writes the record of its own that the stage has in each draw, and gives its address. */
  writeOwn?(inputs: Omit<ShaderInputs, "signature">): number;
}

/** One stage before rasterization. */
export interface GeometryStage {
  readonly shader?: Shader;
  /** The most primitives that it makes of one, if it makes any. It may then hand them on in several rounds. */
  readonly amplification?: number;
  /** How the assembler is to make its primitives, if not as the rasterizer would take them. The first such stage decides. */
  readonly assembly?: TopologyRule;
  /** Whether chunks must reach it one at a time, in their order. */
  readonly inOrder?: boolean;
  /** Words of each vertex that it reads among the sink's extras. */
  readonly captures?: readonly OutputWord[];
  link(context: LinkContext, place: StagePlace): LinkedStage;
}

/** Kernels that stand in for those of the fragment stage, where a fragment may have several pixels. */
export interface CoarseShading {
  readonly rasterize: KernelGenerator<RasterState>;
  readonly shade: KernelGenerator<FragmentState>;
  /** Writes the record that they read, and gives its address. */
  writeOwn(): number;
}

/** How an extension changes a draw's kernels. The answers must be the same for draws of one state with the same extras. */
export interface StageHooks {
  /** Those that it adds. */
  stagesOf?(draw: Draw, pass: BeginPass): readonly GeometryStage[];
  coarseShadingOf?(draw: Draw): CoarseShading | undefined;
}

/** The state that the kernel of any stage with a shader has. */
export const stageState = (shader: Shader, { output, scratchStart, signatureOf }: StagePlace): StageState => ({
  shader,
  signature: signatureOf(shader),
  output,
  scratchStart,
});

/** The core's one stage, and those of the extensions. */
export function listStages(draw: Draw, pass: BeginPass, hooks: readonly StageHooks[]): GeometryStage[] {
  const added = hooks.flatMap((each) => each.stagesOf?.(draw, pass) ?? []);
  const {
    stages: [shader],
    attributes,
  } = draw.state;
  if (shader.stage !== "vertex") return added;
  const link: GeometryStage["link"] = (context, place) => ({
    kernel: context.kernel(shadeVerticesKernel, { ...stageState(shader, place), attributes }),
    input: place.output,
  });
  return [{ shader, link }, ...added];
}
