import { type Kernel, QUAD, sizeOf } from "../shader/ir/mod.ts";

/** About 100 kB of WebAssembly. Bun never optimises a larger function, which then takes three times as long. */
const LARGEST_OPTIMISED = 7000;

/** Defines a shader's kernel with so many lanes, or with fewer if it would be too large. No engine has a say in that. */
export function fitLanes(lanes: number, define: (lanes: number) => Kernel): Kernel {
  const kernel = define(lanes);
  const fitting = (lanes * LARGEST_OPTIMISED) / sizeOf(kernel);
  return fitting >= lanes || lanes === QUAD ? kernel : define(fitting >= 2 * QUAD ? 2 * QUAD : QUAD);
}
