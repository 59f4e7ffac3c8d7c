// Times the PNG writers against upng-js at 1080p: `bun bench/png.ts`, or `deno run -A bench/png.ts`.
import { Bench } from "tinybench";
import UPNG from "upng-js";
import { encodePng } from "../src/assets/encode-png.ts";

const [WIDTH, HEIGHT] = [1920, 1080];
/** Centre and radius in pixels, and colour. */
const SPHERES = [
  { x: 560, y: 600, radius: 330, color: [0.85, 0.25, 0.2] },
  { x: 1180, y: 640, radius: 260, color: [0.2, 0.55, 0.85] },
  { x: 1620, y: 760, radius: 150, color: [0.9, 0.75, 0.25] },
];

/** Shiny spheres on a grainy, tiled floor under a smooth sky: the mix of flat, smooth and busy that renders have. */
function shade(x: number, y: number): number[] {
  for (const sphere of SPHERES) {
    const [nx, ny] = [(x - sphere.x) / sphere.radius, (y - sphere.y) / sphere.radius];
    if (nx * nx + ny * ny >= 1) continue;
    const light = Math.max(-0.4 * nx - 0.6 * ny + 0.69 * Math.sqrt(1 - nx * nx - ny * ny), 0);
    return sphere.color.map((channel) => channel * (0.15 + 0.8 * light) + 0.6 * light ** 60);
  }
  const horizon = 0.45 * HEIGHT;
  if (y <= horizon) return [0.35 + (0.45 * y) / horizon, 0.55 + (0.3 * y) / horizon, 0.9];
  const [u, v] = [(2 * (x - WIDTH / 2)) / (y - horizon), 2400 / (y - horizon)];
  const grain = 0.06 * Math.sin(40 * u + 5 * Math.sin(23 * v)) * Math.sin(57 * v);
  const tile = (Math.floor(u) + Math.floor(v)) & 1 ? 0.7 : 0.35;
  return [tile + grain, 0.9 * tile + grain, 0.75 * tile + grain];
}

const pixels = new Uint8ClampedArray(WIDTH * HEIGHT * 4);
for (let i = 0; i < WIDTH * HEIGHT; i++) {
  const color = [...shade(i % WIDTH, Math.floor(i / WIDTH)), 1].map((channel) => 255 * channel);
  pixels.set(color, 4 * i);
}
const picture = { width: WIDTH, height: HEIGHT, channels: 4, data: new Uint8Array(pixels.buffer) } as const;

const writers = {
  "upng-js": async () => UPNG.encode([pixels.buffer], WIDTH, HEIGHT, 0),
  fast: () => encodePng(picture),
  small: () => encodePng(picture, { mode: "small" }),
};
const sizes = new Map<string, number>();
const bench = new Bench({ time: 1000, iterations: 3, warmupTime: 0, warmupIterations: 1, throws: true });
for (const [name, write] of Object.entries(writers)) {
  bench.add(name, async () => sizes.set(name, (await write()).byteLength));
}
await bench.run();

const medians = bench.tasks.map(({ result }) => (result.state === "completed" ? result.latency.p50 : Number.NaN));
for (const [i, { name }] of bench.tasks.entries()) {
  const [time, ratio] = [medians[i], medians[0] / medians[i]].map((figure) => figure.toFixed(1).padStart(7));
  const size = ((sizes.get(name) ?? 0) / 1000).toFixed(0).padStart(6);
  console.log(`${name.padEnd(8)}${time} ms${ratio}× upng-js${size} kB`);
}
