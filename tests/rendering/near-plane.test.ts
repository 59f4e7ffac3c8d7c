import assert from "node:assert/strict";
import { test } from "node:test";
import { dice, ROUNDS, times } from "../support/dice.ts";
import { renderPass } from "./pass-scene.ts";

const SIZE = 32;
const NEAR = 0.125;

/** Clip-space z from w. With whole numbers below 2²⁰, the vertices are exact as floats. */
const PROJECTIONS = {
  "reversed Z": { z: () => NEAR, rasterization: {} },
  "reversed Z and depth clamp": { z: () => NEAR, rasterization: { depthClampEnable: true } },
  "ordinary Z": { z: (w) => w - NEAR, rasterization: {} },
};

for (const [name, { z, rasterization }] of Object.entries(PROJECTIONS)) {
  test(`a huge triangle that crosses the near plane has the depth of its plane, with ${name}`, async () => {
    const random = dice(4);
    for (let round = 0; round < 12 * ROUNDS; round++) {
      // The ground is y = 1 + roll × x + pitch × w.
      const [roll, pitch] = times(2, () => random.int(-2, 2) / 4);
      const reach = 10 ** random.real(3, 5.7);
      const turn = random.real(0, 2 * Math.PI);
      const vertices = times(3, (i) => {
        const [x, w] = [Math.cos, Math.sin].map((f) => Math.round(reach * f(turn + 2.1 * i)));
        return { clip: [x, 1 + roll * x + pitch * w, z(w), w], color: [1, 1, 1, 1] };
      });
      const depthStencil = { depthTestEnable: true, depthWriteEnable: true, depthCompareOp: "always" };
      const pipeline = { rasterization, depthStencil };
      const depth = (await renderPass({ size: [SIZE, SIZE], depth: "d32_sfloat", vertices, pipeline })).image("depth");
      for (let pixel = 0; pixel < SIZE * SIZE; pixel++) {
        const [column, row] = [pixel % SIZE, Math.floor(pixel / SIZE)];
        const [x, y] = [column, row].map((i) => (2 * i + 1) / SIZE - 1);
        const inverseW = y - roll * x - pitch;
        if (inverseW < 0.02) continue;
        const [found, wanted] = [depth.at(column, row)[0], z(1 / inverseW) * inverseW];
        // Snapping the corners moves the plane by up to 1/512 of a pixel each way.
        const tolerance = NEAR * (1.5 / (256 * SIZE) + 2 ** -13 * inverseW);
        assert.ok(
          Math.abs(found - wanted) <= tolerance,
          `round ${round}, at ${column},${row}: ${found}, not ${wanted}`,
        );
      }
    }
  });
}
