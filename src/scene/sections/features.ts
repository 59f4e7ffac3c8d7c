import { type Decoded, or } from "../decode/decoder.ts";
import { bool } from "../decode/numbers.ts";
import { struct } from "../decode/struct.ts";

const on = or(bool, true);

/** Turning one off changes nothing but the rules that are checked, as on a device that lacks it. */
export const features = struct({
  alphaToOne: on,
  bufferDeviceAddress: on,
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
  shaderBufferFloat16AtomicAdd: on,
  shaderBufferFloat16AtomicMinMax: on,
  shaderBufferFloat16Atomics: on,
  shaderBufferFloat32AtomicAdd: on,
  shaderBufferFloat32AtomicMinMax: on,
  shaderBufferFloat32Atomics: on,
  shaderBufferFloat64AtomicAdd: on,
  shaderBufferFloat64AtomicMinMax: on,
  shaderBufferFloat64Atomics: on,
  shaderBufferInt64Atomics: on,
  shaderImageFloat32AtomicAdd: on,
  shaderImageFloat32AtomicMinMax: on,
  shaderImageFloat32Atomics: on,
  shaderImageInt64Atomics: on,
  shaderSharedFloat16AtomicAdd: on,
  shaderSharedFloat16AtomicMinMax: on,
  shaderSharedFloat16Atomics: on,
  shaderSharedFloat32AtomicAdd: on,
  shaderSharedFloat32AtomicMinMax: on,
  shaderSharedFloat32Atomics: on,
  shaderSharedFloat64AtomicAdd: on,
  shaderSharedFloat64AtomicMinMax: on,
  shaderSharedFloat64Atomics: on,
  shaderSharedInt64Atomics: on,
  shadingRateImage: on,
  taskShader: on,
  vertexAttributeInstanceRateDivisor: on,
  vertexAttributeInstanceRateZeroDivisor: on,
  vertexInputDynamicState: on,
  wideLines: on,
});

/** Whether each feature is on. */
export type Features = Omit<Decoded<typeof features>, "at">;
