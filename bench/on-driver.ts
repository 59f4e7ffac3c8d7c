// Renders or times a scene on a Vulkan driver: `deno run -A bench/on-driver.ts --help`.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Bench } from "tinybench";
import { encodePng } from "../src/assets/encode-png.ts";
import { InputError } from "../src/base/errors.ts";
import { PATH, SECONDS, withDefault } from "../src/cli/flag.ts";
import { SCENE_FLAGS } from "../src/cli/scene-flags.ts";
import type { Program } from "../src/commands/program.ts";
import { texelsToPicture } from "../src/judge/texels-to-picture.ts";
import { compileFile } from "./compile-file.ts";
import { readFlags } from "./read-flags.ts";
import { Driver } from "./replay/driver.ts";
import { manifestOf } from "./replay/installed-drivers.ts";
import { refuse } from "./replay/refuse.ts";
import { Replay } from "./replay/replay.ts";
import { runScript } from "./run-script.ts";

const USAGE = "usage: deno run -A bench/on-driver.ts render|bench SCENE [options]";
const FLAGS = {
  driver: withDefault("--driver <driver>", "lavapipe, swiftshader or an ICD file", PATH, "lavapipe"),
  set: SCENE_FLAGS.set,
  out: withDefault("--out <dir>", "Where render writes", PATH, "out"),
  warmup: withDefault("--warmup <seconds>", "How long bench runs before measuring", SECONDS, "1"),
  time: withDefault("--time <seconds>", "How long bench measures", SECONDS, "1.5"),
};

async function render(replay: Replay, program: Program, folder: string): Promise<void> {
  if (program.outputs.some(({ animation }) => animation)) refuse("into an animation");
  for (let frame = 0; frame < program.frames; frame++) {
    replay.record(program.record(frame))();
    for (const { source, fileName, everyFrame } of program.outputs) {
      if (!everyFrame && frame < program.frames - 1) continue;
      const path = join(folder, fileName(frame));
      mkdirSync(dirname(path), { recursive: true });
      if (source.kind === "buffer") writeFileSync(path, replay.readBuffer(source.buffer));
      else writeFileSync(path, await encodePng(texelsToPicture(replay.readPlane(source.plane))));
    }
  }
}

function frameTimes(submit: () => void, warmupSeconds: number, seconds: number) {
  const bench = new Bench({
    time: 1000 * seconds,
    iterations: 5,
    warmupTime: 1000 * warmupSeconds,
    warmupIterations: 2,
    throws: true,
  });
  const [{ result }] = bench.add("frame", submit, { async: false }).runSync();
  if (result.state !== "completed") throw new Error(`the benchmark is ${result.state}`);
  return { median: result.latency.p50, min: result.latency.min };
}

await runScript(async () => {
  const { operands, read } = readFlags(USAGE, FLAGS);
  const [command, scene] = operands;
  if (operands.length !== 2 || !["render", "bench"].includes(command)) throw new InputError(USAGE);
  const driver = new Driver(manifestOf(read(FLAGS.driver)), { robust: command === "render" });
  const program = await compileFile(scene, read(FLAGS.set));
  using replay = new Replay(driver, program);
  if (command === "render") {
    await render(replay, program, read(FLAGS.out));
    console.log(driver.description);
  } else {
    const frameMs = frameTimes(replay.record(program.record(0)), read(FLAGS.warmup), read(FLAGS.time));
    console.log(JSON.stringify({ results: [{ scene, driver: driver.description, frameMs }] }));
  }
});
