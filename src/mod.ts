/**
 * Renders scenes written in Vulkan's terms, on the CPU, with the same pixels everywhere.
 *
 * ```ts
 * const { images, report } = await render({ file: "scene.yaml" }, { params: { width: 640 } });
 * ```
 *
 * @module
 */
export type { Picture } from "./assets/picture.ts";
export {
  createRenderer,
  type Renderer,
  type RendererOptions,
  type Rendering,
  type RenderOptions,
  render,
  SceneError,
  type SceneInput,
} from "./render/library.ts";
export type { FindingKind, FindingReport, Message, SceneReport } from "./report/report.ts";
