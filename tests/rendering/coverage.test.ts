import assert from "node:assert/strict";
import { test } from "node:test";
import { dice, ROUNDS, times } from "../support/dice.ts";
import { ModelFramebuffer, STANDARD_SAMPLES } from "../support/raster-model.ts";
import { assertImage } from "../support/render-scene.ts";
import { ADD, paint, point, randomTriangle, rect } from "./pass-scene.ts";

const SAMPLE_COUNTS = [1, 2, 4, 8];
const COUNTING = { format: "r32_sfloat", pipeline: ADD };

function randomScissor(random, [width, height]) {
  if (random.chance()) return [0, 0, width, height];
  const [x, y] = [random.int(0, width >> 1), random.int(0, height >> 1)];
  return [x, y, random.int(1, width - x), random.int(1, height - y)];
}

test("samples on a top or a left edge are covered, and those on a bottom or a right edge are not", async () => {
  const image = await paint({ size: [5, 5], vertices: rect(0.5, 1.5, 3, 2) });
  assert.deepEqual(image.sketch(), [".....", "###..", "###..", ".....", "....."]);
});

for (const samples of SAMPLE_COUNTS) {
  test(`random triangles cover the samples that the model does, ${samples} to a pixel`, async () => {
    for (let seed = 0; seed < 6 * ROUNDS; seed++) {
      const random = dice(seed);
      const size = [random.int(1, 150), random.int(1, 80)];
      const scissor = randomScissor(random, size);
      const color = () => ({ color: [random.int(1, 999), 0, 0, 0] });
      const vertices = times(60, () => randomTriangle(random, size, 1000, color)).flat();
      const model = new ModelFramebuffer(size, samples);
      model.draw(vertices, ADD, ([first]) => first, scissor);
      const commands = [{ setScissor: { scissors: [scissor] } }, { draw: vertices.length }];
      const image = await paint({ ...COUNTING, size, samples, vertices, commands });
      assertImage(image, (x, y, sample) => model.at(x, y, sample).color[0], 0, `seed ${seed}`);
    }
  });
}

/** Splits each cell of a grid of vertices along either diagonal, with either winding. */
function triangulate(random, grid) {
  return grid.slice(1).flatMap((row, j) =>
    row.slice(1).flatMap((_, i) => {
      const [a, b, c, d] = [grid[j][i], grid[j][i + 1], row[i + 1], row[i]];
      const halves = random.chance()
        ? [
            [a, b, c],
            [c, d, a],
          ]
        : [
            [b, c, d],
            [d, a, b],
          ];
      return halves.flatMap((half) => (random.chance() ? half : half.reverse()));
    }),
  );
}

/** A bent grid that reaches `margin` pixels past the image, with cells from a quarter of a pixel up. */
function randomSheet(random, size, margin, more = () => ({})) {
  const [xs, ys] = size.map((length) => {
    const lines = [-margin, -3];
    while (lines.at(-1) < length + 3) lines.push(lines.at(-1) + random.pick([0.25, 0.5, 1, 2.5, 7, 40]));
    return [...lines, lines.at(-1) + margin];
  });
  // Less than a quarter of the cells on both sides, so every cell stays convex.
  const bend = (lines, i) => {
    const room = Math.min(lines[i] - (lines[i - 1] ?? -Infinity), (lines[i + 1] ?? Infinity) - lines[i], 8);
    const grid = random.pick([2, 16, 256]);
    return lines[i] + Math.trunc(random.real(-0.2, 0.2) * room * grid) / grid;
  };
  const corner = (x, y) => point(x, y, more(x, y));
  return triangulate(
    random,
    ys.map((_, j) => xs.map((_, i) => corner(bend(xs, i), bend(ys, j)))),
  );
}

for (const samples of SAMPLE_COUNTS) {
  test(`a random mesh covers each of ${samples} samples exactly once, however far past the guard band it reaches`, async () => {
    for (let seed = 0; seed < 6 * ROUNDS; seed++) {
      const random = dice(seed);
      const size = [random.int(1, 200), random.int(1, 140)];
      const [left, top, width, height] = randomScissor(random, size);
      const vertices = randomSheet(random, size, [10, 4000, 1e5][seed % 3], () => ({ w: 2 ** random.real(-3, 3) }));
      const commands = [{ setScissor: { scissors: [[left, top, width, height]] } }, { draw: vertices.length }];
      const image = await paint({ ...COUNTING, size, samples, vertices, commands });
      const inside = (x, y) => Number(x >= left && x < left + width && y >= top && y < top + height);
      assertImage(image, inside, 0, `seed ${seed}`);
    }
  });
}

test("a mesh that crosses the near and the far plane covers each sample between them exactly once", async () => {
  for (let seed = 0; seed < 8 * ROUNDS; seed++) {
    const random = dice(seed);
    const [size, samples] = [[131, 70], random.pick([1, 4])];
    const [perX, perY] = [random.real(0.01, 0.03), random.real(-0.03, 0.03)];
    const depthAt = (x, y) => 0.5 + perX * (x - 65) + perY * (y - 35);
    const vertices = randomSheet(random, size, 50, (x, y) => ({ z: depthAt(x, y), w: random.real(0.5, 4) }));
    const image = await paint({ ...COUNTING, size, samples, vertices });
    const wanted = (x, y, sample) => {
      const [dx, dy] = STANDARD_SAMPLES[samples][sample];
      const beyond = Math.abs(depthAt(x + dx, y + dy) - 0.5) - 0.5;
      // A cut is snapped to the sub-pixel grid like any vertex.
      return Math.abs(beyond) < 0.001 ? undefined : Number(beyond < 0);
    };
    assertImage(image, wanted, 0, `seed ${seed}`);
  }
});

test("a closed surface round the eye covers each sample exactly once", async () => {
  for (let seed = 0; seed < 12 * ROUNDS; seed++) {
    const random = dice(seed);
    const [rings, spokes, near] = [random.int(2, 9), random.int(3, 14), 10 ** random.real(-4, -2)];
    const [tilt, zoom] = [random.real(0, 3), 10 ** random.real(-0.5, 2)];
    const onSphere = (latitude, longitude) => {
      const radius = random.real(1, 20);
      const [x, y, z] = [
        Math.sin(latitude) * Math.cos(longitude),
        Math.sin(latitude) * Math.sin(longitude),
        Math.cos(latitude),
      ];
      const [up, w] = [y * Math.cos(tilt) - z * Math.sin(tilt), y * Math.sin(tilt) + z * Math.cos(tilt)];
      return point(0, 0, { clip: [zoom * radius * x, zoom * radius * up, radius * w - near, radius * w] });
    };
    const grid = times(rings + 1, (ring) => {
      const row = times(spokes, (spoke) => onSphere((Math.PI * ring) / rings, (2 * Math.PI * spoke) / spokes));
      return [...row, row[0]].map((corner) => (ring % rings === 0 ? row[0] : corner));
    });
    const [size, samples] = [[random.int(60, 140), random.int(60, 90)], random.pick([1, 4])];
    const image = await paint({ ...COUNTING, size, samples, vertices: triangulate(random, grid) });
    assertImage(image, () => 1, 0, `seed ${seed}`);
  }
});

test("edges stay exact across the widest image", async () => {
  for (const size of [
    [16384, 4],
    [4, 16384],
  ]) {
    const random = dice(1);
    // Whole pixels of a power of two survive the trip through clip space.
    const corner = () => point(...size.map((length) => (length > 4 ? random.int(-4000, 20000) : random.int(-3, 7))));
    const vertices = times(3 * 12, corner);
    const model = new ModelFramebuffer(size);
    model.draw(vertices, ADD, ([first]) => first);
    assertImage(await paint({ ...COUNTING, size, vertices }), (x, y) => model.at(x, y).color[0]);
  }
});
