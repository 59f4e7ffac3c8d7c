import assert from "node:assert/strict";
import { test } from "node:test";
import { describeDescriptors, writeDescriptorTable } from "../../../src/device/descriptor-table.ts";
import { atomic, float, int, when } from "../../../src/jit/build/mod.ts";
import { formatNamed } from "../../../src/vulkan/formats.ts";
import { assertClose } from "../../support/assert-numbers.ts";
import { fillRandomly, sampleModel, texelOf } from "../../support/image-model.ts";
import { bytesOf, linker, makeBuffer, makeImage, viewOf } from "../../support/inline-linker.ts";
import { runWith, samplerWith, TRILINEAR } from "./run-images.ts";

const ZEROS = [0, 0, 0, 0];
const randomView = (format, extent, options) => viewOf(fillRandomly(makeImage(format, extent, options), extent[0]));
const toInts = (inputs) => inputs.map((x) => x.toInt());
const runInts = (bindings, rows, write) =>
  runWith(bindings, rows, (environment, refs, inputs) => write(environment, refs, toInts(inputs)), { ints: true });
const AT_FIRST_LEVEL = { coordinates: [float(0.25), float(0.875)], lod: { kind: "explicit", lod: float(0) } };
const modelOf = (view, sampler) =>
  view && sampler ? sampleModel({ view, sampler }, { coordinates: [0.25, 0.875], lod: 0 }) : ZEROS;

test("each lane samples its own element, whatever its format and sampler; null and missing ones give zeros", () => {
  const elements = [
    { view: randomView("r8_unorm", [300, 200]), sampler: samplerWith() },
    { view: randomView("r32g32b32a32_sfloat", [3, 5]), sampler: samplerWith(TRILINEAR) },
    { sampler: samplerWith() },
    { view: randomView("r8_unorm", [7, 2]), sampler: samplerWith() },
  ];
  const indices = [3, 1, 0, 2, 4, -1, 1e9, 1];
  const expected = indices.map((i) => modelOf(elements[i]?.view, elements[i]?.sampler));
  const sampleAt = (images, image) => images.sample({ image, sampler: image, ...AT_FIRST_LEVEL });
  const rows = indices.map((i) => [i]);
  assertClose(
    runWith([{ elements }], rows, ({ images }, [ref], [i]) => sampleAt(images, ref(i.toInt()))),
    expected,
    1e-6,
    "lanes",
  );
  const constant = indices.flatMap((i) =>
    runWith([{ elements }], [[0]], ({ images }, [ref]) => sampleAt(images, ref(i))),
  );
  assertClose(constant, expected, 1e-6, "constants");
});

test("separate images and samplers pair freely", () => {
  const views = [randomView("r16_unorm", [5, 5]), randomView("r8g8_snorm", [3, 6])];
  const samplers = [samplerWith(), samplerWith(TRILINEAR)];
  const bindings = [
    { type: "sampled_image", elements: views.map((view) => ({ view })) },
    { type: "sampler", elements: samplers.map((sampler) => ({ sampler })) },
  ];
  const rows = [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
    [1, 2],
  ];
  const results = runWith(bindings, rows, ({ images }, [image, sampler], [i, j]) =>
    images.sample({ image: image(i.toInt()), sampler: sampler(j.toInt()), ...AT_FIRST_LEVEL }),
  );
  assertClose(
    results,
    rows.map(([i, j]) => modelOf(views[i], samplers[j])),
    1e-6,
    "pairs",
  );
});

test("a buffer is its bound range, and nothing when null or past the array", () => {
  const buffer = makeBuffer(64);
  const elements = [{ range: { buffer, offset: 16, size: 20 } }, {}];
  const results = runInts([{ type: "storage_buffer", elements }], [[0], [1], [2], [-1]], (environment, [ref], [i]) => {
    const { address, size } = environment.buffer(ref(i));
    return [address, size];
  });
  assert.deepEqual(results, [
    [buffer.address + 16, 20],
    [0, 0],
    [0, 0],
    [0, 0],
  ]);
});

test("a fetch checks each coordinate, the layer and the level, and keeps a missing alpha at 1", () => {
  const view = {
    ...randomView("r16g16_uint", [8, 6], { mipLevels: 3, arrayLayers: 3 }),
    baseArrayLayer: 1,
    layerCount: 2,
  };
  const inside = [
    [7, 5, 1, 0],
    [3, 2, 0, 1],
    [1, 0, 1, 2],
  ];
  const outside = [
    [8, 0, 0, 0],
    [0, -1, 0, 0],
    [4, 0, 0, 1],
    [0, 0, 2, 0],
    [0, 0, -1, 0],
    [0, 0, 0, 3],
    [0, 0, 0, -1e9],
  ];
  const results = runInts(
    [{ arrayed: true, elements: [{ view }] }],
    [...inside, ...outside],
    ({ images }, [ref], row) => images.read({ image: ref(), coordinates: row.slice(0, 3), lod: row[3] }),
  );
  const expected = inside.map(([x, y, layer, level]) => texelOf(view, [x, y], { layer, level }));
  assert.deepEqual(results, [...expected, ...outside.map(() => [0, 0, 0, 1])]);
});

test("a fetch picks a sample, and stencil from its own plane", () => {
  const view = { ...randomView("s8_uint", [3, 2], { samples: 4 }) };
  const combined = viewOf(makeImage("d32_sfloat_s8_uint", [3, 2], { samples: 4 }), { aspect: "stencil" });
  bytesOf(combined.image).set(bytesOf(view.image), 4 * view.image.size);
  const results = runInts([{ elements: [{ view: combined }] }], [[0], [3], [4]], ({ images }, [ref], [sample]) =>
    images.read({ image: ref(), coordinates: [int(2), int(1)], sample }),
  );
  assert.deepEqual(results, [texelOf(view, [2, 1]), texelOf(view, [2, 1], { sample: 3 }), [0, 0, 0, 1]]);
});

test("a texel buffer holds the whole texels of its range", () => {
  const buffer = makeBuffer(16);
  bytesOf(buffer).set([0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
  const elements = [{ range: { buffer, offset: 4, size: 10 }, format: formatNamed("r8g8b8a8_uint") }];
  const results = runInts([{ dimension: "buffer", elements }], [[1], [2]], ({ images }, [ref], coordinates) => [
    ...images.read({ image: ref(), coordinates }),
    ...images.size(ref()),
  ]);
  assert.deepEqual(results, [
    [5, 6, 7, 8, 2],
    [0, 0, 0, 0, 2],
  ]);
});

test("writes reach only the element and the texel that they name", () => {
  const images = [makeImage("r8g8_uint", [2, 1, 2]), makeImage("r16_uint", [2, 1, 2])];
  const binding = {
    type: "storage_image",
    dimension: "3d",
    elements: images.map((image) => ({ view: viewOf(image) })),
  };
  const rows = [
    [0, 1, 0, 0, 300],
    [1, 0, 0, 1, 258],
    [0, 2, 0, 0, 9],
    [1, 0, 1, 0, 9],
    [2, 0, 0, 0, 9],
    [0, 0, 0, -1, 9],
  ];
  runInts([binding], rows, (environment, [ref], [element, x, y, z, value]) => {
    when(value.ne(0), () => environment.images.write({ image: ref(element), coordinates: [x, y, z] }, [value, int(7)]));
    return [];
  });
  assert.deepEqual(
    images.map((image) => [...bytesOf(image)]),
    [
      [0, 0, 255, 7, 0, 0, 0, 0],
      [0, 0, 0, 0, 2, 1, 0, 0],
    ],
  );
  assert.ok(linker.heap.bytes.subarray(0, 65536).every((byte) => byte === 0));
});

test("atomics find a texel's word, and a read sees what they did", () => {
  const view = viewOf(makeImage("r32_uint", [2, 2], { arrayLayers: 6 }));
  const binding = { type: "storage_image", dimension: "cube", elements: [{ view }] };
  const results = runInts(
    [binding],
    [
      [1, 1, 5],
      [1, 1, 5],
      [0, 1, 5],
      [1, 1, 6],
    ],
    ({ images }, [ref], coordinates) => {
      const request = { image: ref(), coordinates };
      const [before] = images.read(request);
      const { address, inBounds } = images.locate(request);
      when(inBounds, () => atomic("add", address, 10));
      return [before, images.read(request)[0]];
    },
  );
  assert.deepEqual(results, [
    [0, 20],
    [0, 20],
    [0, 10],
    [0, 0],
  ]);
  assert.equal(texelOf(view, [1, 1], { layer: 5 })[0], 20);
});

test("an atomic on any other format is an error", () => {
  const binding = { type: "storage_image", elements: [{ view: viewOf(makeImage("r16g16_uint", [2, 2])) }] };
  const locate = ({ images }, [ref], coordinates) => [images.locate({ image: ref(), coordinates }).address];
  assert.throws(() => runInts([binding], [[0, 0]], locate), { name: "InputError", message: /r16g16_uint/ });
});

test("queries describe the view, count cubes, and give zeros for what is not there", () => {
  const view = viewOf(makeImage("r8_unorm", [20, 20], { mipLevels: 4, arrayLayers: 12 }), {
    mipLevel: 1,
    levelCount: 3,
  });
  const binding = { dimension: "cube", arrayed: true, elements: [{ view }, {}] };
  const results = runInts(
    [binding],
    [
      [0, 0],
      [0, 2],
      [0, 3],
      [1, 0],
    ],
    ({ images }, [ref], [element, lod]) => [
      ...images.size(ref(element), lod),
      images.levels(ref(element)),
      images.samples(ref(element)),
    ],
  );
  assert.deepEqual(results, [
    [10, 10, 2, 3, 1],
    [2, 2, 2, 3, 1],
    [0, 0, 0, 3, 1],
    [0, 0, 0, 0, 0],
  ]);
});

test("a signature changes with formats and samplers, but not with sizes", () => {
  const shader = { reflection: { descriptors: [{ set: 0, binding: 0, used: true }] } };
  const keyOf = (format, size, options) => {
    const elements = [{ view: viewOf(makeImage(format, [size])), sampler: samplerWith(options) }];
    return describeDescriptors(shader, [{ set: 0, binding: 0, elements }]).key;
  };
  assert.equal(keyOf("r8_unorm", 4), keyOf("r8_unorm", 9));
  assert.equal(new Set([keyOf("r8_unorm", 4), keyOf("r8_snorm", 4), keyOf("r8_unorm", 4, { minLod: 1 })]).size, 3);
});

test("a shader that uses no descriptor has no table", () => {
  const signature = describeDescriptors({ reflection: { descriptors: [{ set: 0, binding: 0, used: false }] } }, []);
  assert.equal(writeDescriptorTable(linker, signature, []), 0);
});
