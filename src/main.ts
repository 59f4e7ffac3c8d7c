import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { cac } from "cac";
import { encodePng } from "./assets/encode-png.ts";
import { DiskReader } from "./base/disk-reader.ts";
import { RastrumError } from "./base/errors.ts";
import { formatDiagnostic } from "./base/format-diagnostic.ts";
import { compileScene } from "./commands/compile-scene.ts";
import { Device } from "./device/device.ts";
import { texelsToPicture } from "./report/texels-to-picture.ts";
import { loadScene } from "./scene/load-scene.ts";

const { args, options } = cac("rastrum").option("--json", "Print JSON").parse();
const [command, path] = args;
try {
  const files = new DiskReader();
  const overrides = new Map<string, string>([options.set ?? []].flat().map((pair) => pair.split("=")));
  const scene = await loadScene({ path, text: readFileSync(path, "utf8") }, { files, overrides });
  const program = await compileScene(scene, { files });
  const device = new Device({ threads: options.threads });
  await device.pool.ready();
  const session = device.open(program);
  session.link(program.setup).run();
  if (command === "bench") {
    const frame = session.link(program.record(0));
    for (const end = performance.now() + 1000; performance.now() < end; ) frame.run();
    const runs = [];
    for (const end = performance.now() + 1500; performance.now() < end; ) runs.push(frame.run());
    runs.sort((a, b) => a.totalMs - b.totalMs);
    const { totalMs: median, stageMs } = runs[runs.length >> 1];
    console.log(JSON.stringify({ results: [{ scene: path, frameMs: { median, min: runs[0].totalMs }, stageMs }] }));
  } else {
    const out = options.out ?? "out";
    mkdirSync(out, { recursive: true });
    for (let frame = 0; frame < program.frames; frame++) {
      session.link(program.record(frame)).run({ timeoutSeconds: 60 });
      for (const { source, fileName } of program.outputs) {
        const bytes =
          source.kind === "buffer"
            ? session.readBuffer(source.buffer)
            : await encodePng(texelsToPicture(session.readPlane(source.plane)));
        writeFileSync(`${out}/${fileName(frame)}`, bytes);
      }
    }
  }
  process.exit(0);
} catch (error) {
  if (!(error instanceof RastrumError)) throw error;
  for (const diagnostic of error.diagnostics) console.error(formatDiagnostic(diagnostic));
  process.exit(error.exitStatus);
}
