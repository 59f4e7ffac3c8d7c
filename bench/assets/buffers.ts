import { hash, noise } from "./noise.ts";

/** The terrain's cells. Its strips run along the columns. */
const [COLUMNS, ROWS] = [1024, 512];
const RESTART = 0xffffffff;

/** Vertices of 16 bytes: three floats, then four bytes. */
function vertices(count: number, vertexAt: (index: number) => { floats: number[]; bytes: number[] }): Uint8Array {
  const data = new Uint8Array(16 * count);
  const asFloats = new Float32Array(data.buffer);
  for (let index = 0; index < count; index++) {
    const { floats, bytes } = vertexAt(index);
    asFloats.set(floats, 4 * index);
    data.set(bytes, 16 * index + 12);
  }
  return data;
}

/** Places in the cube from -1 to 1, each with four random bytes. */
export const points = (): Uint8Array =>
  vertices(1 << 20, (index) => ({
    floats: [1, 2, 3].map((axis) => 2 * hash(index, axis) - 1),
    bytes: [4, 5, 6, 7].map((channel) => 256 * hash(index, channel)),
  }));

/** 256 of `{ vec3 position; vec3 color; }`, laid out as std140. */
export function lights(): Uint8Array {
  const light = (i: number) => {
    const position = [16 * hash(i, 1) - 8, 0.2 + 1.6 * hash(i, 2), 16 * hash(i, 3) - 9];
    return [...position, 0, ...[4, 5, 6].map((channel) => 1.5 * hash(i, channel) ** 2), 0];
  };
  return new Uint8Array(new Float32Array(Array.from({ length: 256 }, (_, i) => light(i)).flat()).buffer);
}

/** Positions, each with a normal in signed bytes. */
export function terrainVertices(): Uint8Array {
  const height = (x: number, z: number) => 0.22 * noise(3 * x + 9, 3 * z + 9);
  const step = 0.002;
  return vertices((COLUMNS + 1) * (ROWS + 1), (index) => {
    const x = (4 * (index % (COLUMNS + 1))) / COLUMNS - 2;
    const z = (2 * Math.floor(index / (COLUMNS + 1))) / ROWS - 1;
    const y = height(x, z);
    const normal = [y - height(x + step, z), step, y - height(x, z + step)];
    return { floats: [x, y, z], bytes: normal.map((each) => (127 * each) / Math.hypot(...normal)) };
  });
}

/** One strip a row, each followed by the restart index. */
export function terrainIndices(): Uint8Array {
  const indices: number[] = [];
  for (let row = 0; row < ROWS; row++) {
    for (let at = row * (COLUMNS + 1); at < (row + 1) * (COLUMNS + 1); at++) indices.push(at, at + COLUMNS + 1);
    indices.push(RESTART);
  }
  return new Uint8Array(new Uint32Array(indices).buffer);
}
