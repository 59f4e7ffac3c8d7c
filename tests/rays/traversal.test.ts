import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose, assertNumbers } from "../support/assert-numbers.ts";
import { dice, times } from "../support/dice.ts";
import { raw } from "../support/render-scene.ts";
import { allHits, apply, sub } from "./brute-force.ts";
import { CULL, floats, RAY, sceneOf, search, sheet } from "./support.ts";

const SEEDS = Number(process.env.RASTRUM_FUZZ ?? 5);
const SLACK = 1e-3;

const vectorIn = (d, reach) => times(3, () => Math.fround(d.real(-reach, reach)));

function randomWorld(d) {
  const triangle = () => {
    const [centre, size] = [vectorIn(d, 2), d.pick([0.3, 1, 2])];
    return times(3, () => sub(centre, vectorIn(d, size)).map(Math.fround));
  };
  const mesh = () =>
    times(d.int(1, 3), () => ({ triangles: times(d.pick([1, 4, 5, 30, 150]), triangle), opaque: d.chance() }));
  const balls = times(d.int(1, 2), () => ({ balls: times(d.int(1, 7), (n) => [2 * n, 0, 0]), opaque: d.chance() }));
  const parts = { a: mesh(), b: mesh(), balls };
  const cell = (i) => (i % 5 === 0 ? d.pick([-1, 1]) * d.real(0.8, 1.5) : d.real(-1, 1) * (i % 4 === 3 ? 3 : 0.3));
  const instances = times(d.pick([1, 3, 6, 14]), (i) => ({
    accelerationStructure: ["a", "balls", "b"][i % 3],
    transform: times(12, (index) => Math.fround(cell(index))),
    instanceCustomIndex: d.int(0, 0xffffff),
    instanceShaderBindingTableRecordOffset: d.int(0, 5),
    mask: i === 0 ? 255 : d.pick([1, 2, 130, 255]),
    flags: [
      ...d.pick([[], [], ["force_opaque"], ["force_no_opaque"]]),
      ...["triangle_flip_facing", "triangle_facing_cull_disable"].filter(() => d.chance(0.3)),
    ],
  }));
  return { parts, instances };
}

function sceneOfWorld({ parts, instances }) {
  const buffers = {};
  const declare = (name, { triangles, balls, opaque }) => {
    buffers[name] = floats(triangles ?? balls.map((centre) => [sub(centre, [1, 1, 1]), sub(centre, [-1, -1, -1])]));
    return { [triangles ? "vertexData" : "aabbData"]: name, flags: opaque ? ["opaque"] : [] };
  };
  const structures = Object.entries(parts).map(([name, geometries]) => [
    name,
    { geometries: geometries.map((each, i) => declare(name + i, each)) },
  ]);
  return { buffers, accelerationStructures: { ...Object.fromEntries(structures), world: { instances } } };
}

function randomRay(d, { instances }) {
  const origin = vectorIn(d, 6);
  const aim = sub(apply(d.pick(instances).transform, vectorIn(d, 1.5)), origin);
  return {
    origin,
    direction: aim.map((each, axis) => (axis > 0 && d.chance(0.05) ? d.pick([0, -0]) : Math.fround(each))),
    tMin: d.pick([0, 0, 0.75]),
    tMax: d.pick([1, 1e30, Number.POSITIVE_INFINITY]),
    mask: d.pick([1, 2, 128, 255, 0x3ff]),
    flags:
      d.pick([0, 0, 0, RAY.opaque, RAY.noOpaque, CULL.opaque, CULL.noOpaque]) |
      d.pick([0, 0, 0, CULL.back, CULL.front, CULL.triangles, CULL.boxes]) |
      d.pick([0, 0, 0, RAY.firstHit]),
  };
}

/** Tells whether the ray hit anything. */
function assertAgrees(world, ray, found, label) {
  const hits = allHits(world, ray, SLACK);
  const sure = hits.find(({ margin }) => margin > SLACK);
  if (found.type === 0) {
    assert.equal(sure, undefined, `${label} missed`);
    return false;
  }
  const wanted = hits.find((hit) => ["instance", "record", "primitive"].every((key) => hit[key] === found[key]));
  assert.ok(wanted, `${label} hit what it cannot: ${JSON.stringify(found)}`);
  if (sure && !(ray.flags & RAY.firstHit)) assert.ok(wanted.t < sure.t + SLACK, `${label} passed a nearer hit`);
  const { transform, instanceCustomIndex } = world.instances[wanted.instance];
  assert.deepEqual(
    [found.type, found.front, found.customIndex, found.toWorld],
    [wanted.type, Number(wanted.front), instanceCustomIndex, transform],
    label,
  );
  for (const key of ["t", "u", "v", "origin", "direction"])
    assertClose(found[key], wanted[key], SLACK, `${label} ${key}`);
  assertClose(apply(found.toObject, ray.origin), wanted.origin, SLACK, `${label} worldToObject`);
  return true;
}

for (const way of ["query", "khr", "nv"]) {
  test(`hits equal a brute-force search in double precision: ${way}`, async () => {
    let [hit, all] = [0, 0];
    for (let seed = 1; seed <= SEEDS; seed++) {
      const d = dice(seed + 1000 * way.length);
      const world = randomWorld(d);
      const rays = times(301, () => randomRay(d, world));
      const { hits } = await search(sceneOfWorld(world), rays, { way });
      hit += rays.filter((ray, i) => assertAgrees(world, ray, hits[i], `seed ${seed}, ray ${i}`)).length;
      all += rays.length;
    }
    assert.ok(hit > all / 4 && hit < all, `${hit} of ${all} rays hit`);
  });
}

test("a tree that several threads build has every triangle, and offers them in the same order", async () => {
  const d = dice(11);
  const triangles = times(12_000, (i) => times(3, () => sub([i % 20, (i / 20) % 30, i / 600], vectorIn(d, 1.5))));
  const rays = times(200, (i) => ({
    origin: [d.real(0, 20), d.real(0, 30), -5],
    direction: [0, 0, 1],
    flags: i % 2 ? RAY.firstHit : 0,
  }));
  const [one, three] = [await search(sceneOf(triangles), rays), await search(sceneOf(triangles), rays, { threads: 3 })];
  assert.deepEqual(three.hits, one.hits);
  const isBehind = (corners, t) => Math.max(...corners.map(([, , z]) => z)) + 5 + SLACK < t;
  for (const [
    i,
    {
      origin: [x, y],
      flags,
    },
  ] of rays.entries()) {
    const turn = (a, b) => Math.sign((b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]));
    const pierced = triangles.filter(([a, b, c]) => Math.abs(turn(a, b) + turn(b, c) + turn(c, a)) === 3);
    const { type, primitive, t } = three.hits[i];
    assert.equal(type > 0, pierced.length > 0);
    assert.ok(type === 0 || pierced.includes(triangles[primitive]));
    assert.ok(type === 0 || flags !== 0 || !pierced.some((corners) => isBehind(corners, t)));
  }
});

test("results are the same on any number of threads", async () => {
  const d = dice(77);
  const world = randomWorld(d);
  const rays = times(3000, () => randomRay(d, world));
  for (const way of ["query", "khr"]) {
    const one = await search(sceneOfWorld(world), rays, { way });
    const three = await search(sceneOfWorld(world), rays, { way, threads: 3 });
    assertNumbers(three.buffers.get("reports"), one.buffers.get("reports"));
  }
});

/** The surface of a cube of 6 × 6 × 6 cells round the origin, with its grid points moved by `place`. */
function closedMesh(place) {
  const points = new Map();
  const at = (grid) => {
    if (!points.has(`${grid}`)) points.set(`${grid}`, place(grid).map(Math.fround));
    return points.get(`${grid}`);
  };
  return times(6 * 36, (cell) => {
    const [axis, side, u, v] = [
      cell % 3,
      cell % 6 < 3 ? 3 : -3,
      (Math.floor(cell / 6) % 6) - 3,
      Math.floor(cell / 36) - 3,
    ];
    const corner = (du, dv) => at(times(3, (i) => [u + du, v + dv, side][(i + axis) % 3]));
    return [
      [corner(0, 0), corner(1, 0), corner(1, 1)],
      [corner(0, 0), corner(1, 1), corner(0, 1)],
    ];
  }).flat();
}

const d = dice(5);
const lumpy = (grid) => sub(grid, vectorIn(d, 0.15));
const CLOSED_MESHES = {
  "an exact grid": {
    place: (grid) => grid,
    origins: [
      [0, 0, 0],
      [1, -1, 0.5],
    ],
  },
  "a lumpy one": { place: lumpy, origins: [[0, 0, 0], vectorIn(d, 0.5)] },
  "a tiny one": { place: (grid) => lumpy(grid).map((each) => each * 1e-6), origins: [vectorIn(d, 5e-7)] },
  "one far from the origin": { place: (grid) => sub(lumpy(grid), [-5000, 0, 9000]), origins: [[5000.25, 0.1, -9000]] },
  "a sheared instance": {
    place: lumpy,
    origins: [vectorIn(d, 0.5)],
    transform: [0.3, 1.7, 0.2, 11, -0.9, 0.1, 0.4, -7, 0.2, 0.3, 2.1, 0.3],
  },
};

for (const [name, { place, origins, transform = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0] }] of Object.entries(
  CLOSED_MESHES,
)) {
  test(`rays at the shared edges and vertices of a closed mesh hit it exactly once: ${name}`, async () => {
    const triangles = closedMesh(place);
    const between = (a, b, share) => a.map((each, i) => each + share * (b[i] - each));
    const targets = triangles.flatMap((corners) =>
      corners.flatMap((a, i) => [0, 0.5, d.real()].map((share) => between(a, corners[(i + 1) % 3], share))),
    );
    const rays = origins.flatMap((origin) =>
      targets.map((target) => ({
        origin: apply(transform, origin),
        direction: apply(transform, sub(target, origin), 0),
      })),
    );
    // With every primitive a hole, a ray goes on past each candidate.
    const counted = await search(sceneOf(triangles, { flags: [], transform }), rays, { hole: 1 });
    assert.deepEqual(new Set(counted.hits.map(({ candidates }) => candidates)), new Set([1]));
    const closest = await search(sceneOf(triangles, { transform }), rays);
    assertClose(
      closest.hits.map(({ t }) => t),
      rays.map(() => 1),
      1e-3,
    );
  });
}

test("trees stay shallow enough over primitives that defeat the heuristic", async () => {
  // Each is so much larger than the last that it would be split off by itself; the rest are all the same.
  const growing = times(230, (i) => sheet(1).map((corner) => corner.map((each) => each * 2 ** (i / 2 - 60))));
  const triangles = [...growing, ...times(500, () => sheet(1))];
  const { hits } = await search(
    sceneOf(triangles, { flags: [] }),
    [{ origin: [0, 0, 0], direction: [0, 0, 1], tMin: 1e-6, tMax: 1e6 }],
    { hole: 1 },
  );
  assert.equal(hits[0].candidates, triangles.filter(([[, , z]]) => z > 1e-6 && z < 1e6).length);
});

const WILD = [
  0,
  -0,
  1,
  -1,
  1e-45,
  1e-30,
  1e30,
  -3e38,
  3e38,
  Number.POSITIVE_INFINITY,
  Number.NEGATIVE_INFINITY,
  Number.NaN,
];

test("wild rays, vertices, indices and instances stay in bounds, and a ray that is not finite misses", async () => {
  const d = dice(9);
  const wild = () => (d.chance(0.2) ? d.pick(WILD) : d.real(-2, 2));
  const word = () => d.int(0, 0xffff) * 0x10001;
  const instances = new Uint32Array(times(40 * 16, (i) => (i % 16 === 14 ? d.int(0, 2) : i % 16 === 15 ? 0 : word())));
  for (let i = 0; i < 40; i++)
    new Float32Array(instances.buffer).set(
      times(12, () => (i % 2 ? wild() : d.real(-1, 1))),
      16 * i,
    );
  // Some instances have a hit group that exists.
  for (let i = 0; i < 40; i += 4) instances[16 * i + 13] &= 0xff000003;
  const scene = {
    buffers: {
      vertices: floats(times(900, wild)),
      indices: raw(new Uint32Array(times(900, () => (d.chance(0.05) ? word() : d.int(0, 300))))),
      instances: raw(instances),
    },
    accelerationStructures: {
      mesh: { geometries: [{ vertexData: "vertices", indexData: "indices" }] },
      boxes: { geometries: [{ aabbData: "vertices" }] },
      world: { instanceData: "instances" },
    },
  };
  const rays = times(1000, () => ({
    origin: times(3, wild),
    direction: times(3, wild),
    tMin: wild(),
    tMax: 9 * wild(),
    flags: word() & word() & word(),
    mask: word(),
  }));
  const lost = ({ origin, direction, tMin, tMax }) =>
    ![...origin, ...direction].every(Number.isFinite) || !(tMin <= tMax);
  for (const way of ["query", "khr"]) {
    const { hits, warnings } = await search(scene, rays, { way });
    assert.deepEqual(
      hits.filter(({ type, candidates }, i) => lost(rays[i]) && type + candidates > 0),
      [],
    );
    assert.ok(hits.some(({ candidates }) => candidates > 0));
    assert.match(warnings[0].message, /indices are past the last vertex/);
  }
});

test("the time limit stops rays that meet too much", async () => {
  const scene = sceneOf(times(20000, () => sheet(1)));
  scene.accelerationStructures.world.instances = times(2000, () => "mesh");
  const rays = times(2000, () => ({ origin: [0, 0, 0], direction: [0, 0, 1], flags: CULL.opaque }));
  await assert.rejects(
    search(scene, rays, { timeoutSeconds: 1 }),
    /dispatch was still running when the time limit of [\d.]+ s passed/,
  );
});
