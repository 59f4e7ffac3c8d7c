import { Buffer } from "node:buffer";

/** The triangle that most of the sample models hold. */
export const TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 1, 0];

export const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

export function binaryStl(facets, comment = "") {
  const header = Buffer.concat([Buffer.from(comment.padEnd(80), "latin1"), bytesOf(Uint32Array.of(facets.length))]);
  const records = facets.flatMap(({ normal = [0, 0, 0], points = TRIANGLE, attribute = 0 }) => [
    bytesOf(Float32Array.of(...normal, ...points)),
    bytesOf(Uint16Array.of(attribute)),
  ]);
  return Buffer.concat([header, ...records]);
}

export const TEXT_STL = `solid a part
  facet normal 0 0 1
    outer loop
      vertex 0 0 0
      vertex 1.0e+00 0 0
      vertex 0 1 0
    endloop
  endfacet
endsolid a part
`;

/** `elements` maps a name to its property lines and its records; a list's length is written out like any value. */
export function ply(format, elements, comment = "made for a test") {
  const header = ["ply", `format ${format} 1.0`, `comment ${comment}`];
  const body = [];
  const setters = { uchar: "Uint8", short: "Int16", int: "Int32", float: "Float32", double: "Float64" };
  for (const [name, { properties, records }] of Object.entries(elements)) {
    header.push(`element ${name} ${records.length}`, ...properties.map((property) => `property ${property}`));
    for (const record of records) {
      const types = [];
      for (const words of properties.map((property) => property.split(" "))) {
        types.push(...(words[0] === "list" ? [words[1], ...Array(record[types.length]).fill(words[2])] : [words[0]]));
      }
      const values = types.map((type, i) => {
        const view = new DataView(new ArrayBuffer(setters[type].match(/\d+/)[0] / 8));
        view[`set${setters[type]}`](0, record[i], format === "binary_little_endian");
        return bytesOf(view);
      });
      body.push(...(format === "ascii" ? [Buffer.from(`${record.join(" ")}\n`)] : values));
    }
  }
  return Buffer.concat([Buffer.from(`${header.join("\n")}\nend_header\n`), ...body]);
}

export const PLY_SQUARE = {
  vertex: {
    properties: ["float x", "double y", "short z", "uchar red", "uchar green", "uchar blue", "float s", "float t"],
    records: [
      [0, 0, -3, 255, 0, 0, 0, 0],
      [1, 0, -3, 0, 255, 0, 1, 0],
      [1, 1, -3, 0, 0, 255, 1, 1],
      [0, 1, -3, 51, 51, 51, 0, 0.75],
    ],
  },
  note: { properties: ["list uchar float values"], records: [[2, 7, 8]] },
  face: { properties: ["uchar flags", "list uchar int vertex_indices"], records: [[9, 4, 0, 1, 2, 3]] },
};

const COMPONENT_TYPES = { Int8Array: 5120, Uint8Array: 5121, Int16Array: 5122, Uint16Array: 5123, Float32Array: 5126 };

/** A glTF document in which array i, given as `[type, values]`, is buffer, view and accessor i. */
export function gltf(json = {}, arrays = [["VEC3", Float32Array.from(TRIANGLE)]]) {
  const uri = (array) => `data:application/octet-stream;base64,${bytesOf(array).toString("base64")}`;
  return {
    asset: { version: "2.0" },
    buffers: arrays.map(([, array]) => ({ uri: uri(array), byteLength: array.byteLength })),
    bufferViews: arrays.map(([, { byteLength }], buffer) => ({ buffer, byteLength })),
    accessors: arrays.map(([type, array, more], bufferView) => ({
      bufferView,
      type,
      componentType: COMPONENT_TYPES[array.constructor.name],
      count: array.length / { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT4: 16 }[type],
      ...more,
    })),
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    nodes: [{ mesh: 0 }],
    scenes: [{ nodes: [0] }],
    ...json,
  };
}

export function glb(json, binary) {
  const text = JSON.stringify(json);
  const chunk = (type, data) => [bytesOf(Uint32Array.of(data.length)), Buffer.from(type), data];
  const padded = Buffer.from(text.padEnd(4 * Math.ceil(text.length / 4)));
  const chunks = Buffer.concat([...chunk("JSON", padded), ...chunk("BIN\0", binary)]);
  return Buffer.concat([Buffer.from("glTF"), bytesOf(Uint32Array.of(2, 12 + chunks.length)), chunks]);
}
