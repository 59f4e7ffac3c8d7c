import { type Kernel, QUAD } from "../jit/build/mod.ts";
import { estimateBytes } from "../jit/targets/wasm/estimate-bytes.ts";

/** Bun never optimises a function of more than 100,000 bytes, which then takes three times as long. */
const LARGEST_ESTIMATE = 86_000;

/** Defines a shader's kernel with so many lanes, or with fewer if it would be too large. No engine has a say in that. */
export function fitLanes(lanes: number, define: (lanes: number) => Kernel): Kernel {
  const kernel = define(lanes);
  const fitting = (lanes * LARGEST_ESTIMATE) / estimateBytes(kernel);
  return fitting >= lanes || lanes === QUAD ? kernel : define(fitting >= 2 * QUAD ? 2 * QUAD : QUAD);
}
