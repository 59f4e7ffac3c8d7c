import { describeDescriptors, writeDescriptorTable } from "../../../src/device/descriptor-table.ts";
import { defineKernel, forRange, int, laneIndex, load, store } from "../../../src/jit/build/mod.ts";
import { resourceEnvironment } from "../../../src/kernels/run-shader.ts";
import { linker } from "../../support/inline-linker.ts";
import { loadKernel } from "../../support/run-kernel.ts";

const ROW_WORDS = 16;

export const samplerWith = (options = {}) => ({
  magFilter: "nearest",
  minFilter: "nearest",
  mipmapMode: "nearest",
  addressModes: ["repeat", "repeat", "repeat"],
  mipLodBias: 0,
  maxAnisotropy: 1,
  minLod: 0,
  maxLod: 1000,
  borderColor: "float_transparent_black",
  unnormalizedCoordinates: false,
  ...options,
});
export const TRILINEAR = { magFilter: "linear", minFilter: "linear", mipmapMode: "linear" };

/**
 * Runs `write(environment, refs, inputs)` with a lane for each row of floats. Each binding is `{ elements }` and what a
 * shader would declare of it, and `refs[i](element)` refers to one. Results are read as floats unless `ints` is set.
 */
export function runWith(bindings, rows, write, { lanes = 4, ints = false } = {}) {
  const { heap } = linker;
  const slots = bindings.map(({ type = "combined_image_sampler", dimension = "2d", arrayed = false }, binding) => {
    return { name: "it", set: 0, binding, type, used: true, image: { dimension, arrayed } };
  });
  const descriptors = bindings.map(({ elements }, binding) => ({ set: 0, binding, elements }));
  const signature = describeDescriptors({ reflection: { descriptors: slots, writesMemory: true } }, descriptors);
  const table = writeDescriptorTable(linker, signature, descriptors);
  const data = heap.allocate((rows.length + lanes) * ROW_WORDS * 4);
  for (const [i, row] of rows.entries()) heap.floats.set(row, data / 4 + i * ROW_WORDS);
  let width = 0;
  const kernel = defineKernel(lanes, (tableAddress) => {
    const environment = resourceEnvironment({ signature, table: tableAddress });
    const refs = slots.map((slot) => (element = 0) => ({ slot, element: int(element) }));
    forRange(0, rows.length, lanes, (first) => {
      const row = first.add(laneIndex()).mul(ROW_WORDS * 4);
      const results = write(
        environment,
        refs,
        rows[0].map((_, i) => load.word(row, data + 4 * i).asFloat),
      );
      width = results.length;
      for (const [i, result] of results.entries()) store.word(row, result, data + 4 * i);
    });
  });
  loadKernel(kernel)(table);
  const words = (ints ? heap.ints : heap.floats).subarray(data / 4);
  return rows.map((_, i) => [...words.subarray(i * ROW_WORDS, i * ROW_WORDS + width)]);
}

/** Calls an operation of one texture with the request that `describe` makes of each row. */
export function runTexture(texture, rows, describe, { operation = "sample", ...options } = {}) {
  const write = ({ images }, [ref], inputs) => images[operation]({ image: ref(), sampler: ref(), ...describe(inputs) });
  return runWith([{ ...texture, elements: [texture] }], rows, write, options);
}
