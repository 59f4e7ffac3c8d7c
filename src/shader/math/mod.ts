// The functions that SIMD lacks, within the precision that Vulkan asks of them and the same on every machine.

export * from "./basics.ts";
export * from "./exponential.ts";
export * from "./hyperbolic.ts";
export * from "./inverse-trigonometric.ts";
export * from "./small-floats.ts";
export * from "./trigonometric.ts";
