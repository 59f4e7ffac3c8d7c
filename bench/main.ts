// The benchmark: `npm run bench -- --help`.

import { existsSync, readdirSync, statSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { InputError } from "../src/base/errors.ts";
import { oneOf, PATH, repeated, SECONDS, wholeNumber, withDefault } from "../src/cli/flag.ts";
import { SCENE_FLAGS } from "../src/cli/scene-flags.ts";
import { TARGET_CHOICES } from "../src/runtime/target-names.ts";
import { readFlags } from "./read-flags.ts";
import { KNOWN_DRIVERS, manifestOf } from "./replay/installed-drivers.ts";
import { againstDrivers } from "./reports/against-drivers.ts";
import { compressed } from "./reports/compressed.ts";
import { fromRoot } from "./reports/contender.ts";
import { glsl } from "./reports/glsl.ts";
import { meshShading } from "./reports/mesh-shading.ts";
import { rays } from "./reports/rays.ts";
import { scaling } from "./reports/scaling.ts";
import { startUp } from "./reports/start-up.ts";
import { threads } from "./reports/threads.ts";
import { runScript } from "./run-script.ts";

const REPORTS = {
  drivers: againstDrivers,
  threads,
  "start-up": startUp,
  scaling,
  mesh: meshShading,
  rays,
  glsl,
  compressed,
};
const USAGE = `usage: npm run bench -- [SCENE or FOLDER]… [options]

The scenes are those in bench/scenes unless others, such as bench/scenes/extra, are given. What can be measured:

  drivers     frame times beside each installed Vulkan driver; exits 1 if the pictures disagree
  threads     two threads against one
  start-up    the packed package on a small scene of its own, from process start to PNG
  scaling     ten times the triangles, amplification, draws and pixels, on scenes of its own
  mesh        a mesh shader beside the indexed draw of the same million triangles
  rays        rays a second on a mesh of 100,000 triangles, and the time to build its tree
  glsl        compiling shader files beside glslangValidator, and ten times the source
  compressed  sampling BC7 and ETC2, beside RGBA8`;
const FLAGS = {
  measure: repeated(
    "--measure <what>",
    "One of the above (default: drivers); may be repeated",
    oneOf("drivers", "threads", "start-up", "scaling", "mesh", "rays", "glsl", "compressed"),
  ),
  runtime: repeated("--runtime <name>", "bun or deno (default: both)", oneOf("bun", "deno")),
  target: repeated(
    "--target <code>",
    "What stands beside the drivers: x64 or wasm (default: auto)",
    oneOf(...TARGET_CHOICES),
  ),
  driver: repeated("--driver <driver>", "lavapipe, swiftshader or an ICD file (default: those installed)", PATH),
  set: SCENE_FLAGS.set,
  rounds: withDefault("--rounds <n>", "How many processes each contender gets", wholeNumber(1), "3"),
  warmup: withDefault("--warmup <seconds>", "How long each runs before measuring", SECONDS, "1"),
  time: withDefault("--time <seconds>", "How long each measures", SECONDS, "1.5"),
};

const orElse = <T>(given: readonly T[], fallback: readonly NoInfer<T>[]) => (given.length > 0 ? given : fallback);

function scenesAt(path: string): string[] {
  if (!existsSync(path)) throw new InputError(`"${path}" does not exist`);
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => name.endsWith(".yaml"));
  if (names.length === 0) throw new InputError(`"${path}" has no scenes`);
  return names.sort().map((name) => join(path, name));
}

await runScript(async () => {
  const { operands, read } = readFlags(USAGE, FLAGS);
  const scenes = orElse(operands, [fromRoot("bench/scenes")]).flatMap(scenesAt);
  // A driver that is asked for by name must be there.
  read(FLAGS.driver).forEach(manifestOf);
  const options = {
    workloads: scenes.map((scene) => ({ scene, params: read(FLAGS.set) })),
    runtimes: orElse(read(FLAGS.runtime), ["bun", "deno"]),
    targets: orElse(read(FLAGS.target), ["auto"]),
    drivers: orElse(read(FLAGS.driver), [...KNOWN_DRIVERS.keys()]),
    rounds: read(FLAGS.rounds),
    warmupSeconds: read(FLAGS.warmup),
    seconds: read(FLAGS.time),
  };
  await import("./generate-assets.ts");
  console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores`);
  for (const report of orElse(read(FLAGS.measure), ["drivers"])) await REPORTS[report](options);
});
