import { type Decoded, or } from "../decode/decoder.ts";
import { bool } from "../decode/numbers.ts";
import { struct } from "../decode/struct.ts";

const on = or(bool, true);

/** Turning one off changes nothing but the rules that are checked, as on a device that lacks it. */
export const features = struct({
  alphaToOne: on,
  computeBindingPointSupport: on,
  depthBiasClamp: on,
  depthBounds: on,
  depthClamp: on,
  drawIndirectCount: on,
  dualSrcBlend: on,
  fillModeNonSolid: on,
  imageCubeArray: on,
  independentBlend: on,
  indexTypeUint8: on,
  logicOp: on,
  meshShader: on,
  multiDrawIndirect: on,
  nullDescriptor: on,
  occlusionQueryPrecise: on,
  pipelineStatisticsQuery: on,
  primitiveTopologyListRestart: on,
  sampleRateShading: on,
  samplerAnisotropy: on,
  shadingRateImage: on,
  taskShader: on,
  vertexAttributeInstanceRateDivisor: on,
  vertexAttributeInstanceRateZeroDivisor: on,
  vertexInputDynamicState: on,
  wideLines: on,
});

/** Whether each feature is on. */
export type Features = Omit<Decoded<typeof features>, "at">;
