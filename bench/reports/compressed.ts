import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "yaml";
import { duration } from "../../src/base/quantities.ts";
import { formatNamed } from "../../src/vulkan/formats.ts";
import { levelBytes } from "../../src/vulkan/image-layout.ts";
import { Contender, fromRoot, temporaryFolder, type Workload } from "./contender.ts";
import type { ReportOptions } from "./options.ts";
import { alternate, median, medianRatio } from "./rounds.ts";
import { startTable, times } from "./table.ts";

const FORMATS = ["r8g8b8a8_unorm", "bc7_unorm_block", "etc2_r8g8b8a8_unorm_block"];
const SHAPE = { extent: [1024, 1024, 1], mipLevels: 11, arrayLayers: 1, samples: 1 } as const;

/** The `texture` scene, with both its textures as noise in one format. */
function writeScene(folder: string, format: string): Workload {
  const data = Array.from({ length: SHAPE.mipLevels }, (_, level) => {
    const outputLength = levelBytes({ ...SHAPE, format: formatNamed(format) }, "color", level);
    const file = `${format}-${level}.bin`;
    writeFileSync(join(folder, file), createHash("shake128", { outputLength }).update(file).digest());
    return { file };
  });
  const text = readFileSync(fromRoot("bench/scenes/texture.yaml"), "utf8");
  const [scene, path] = [parse(text), join(folder, `${format}.yaml`)];
  for (const name of ["bricks", "detail"]) scene.images[name] = { ...SHAPE, format, data };
  writeFileSync(path, stringify(scene));
  return { scene: path, params: [] };
}

/** Sampling compressed textures, beside sampling plain ones. */
export function compressed(options: ReportOptions): void {
  using folder = temporaryFolder();
  const workloads = FORMATS.map((format) => writeScene(folder.path, format));
  const printRow = startTable(["runtime", "RGBA8", "BC7", "ratio", "ETC2", "ratio"]);
  for (const runtime of options.runtimes) {
    const rastrum = Contender.rastrum(runtime);
    const [plain, ...others] = alternate(
      options.rounds,
      workloads.map((workload) => () => rastrum.measure(workload, options).frameMs),
    );
    const cells = others.flatMap((each) => [duration(median(each)), times(medianRatio(each, plain))]);
    printRow([runtime, duration(median(plain)), ...cells]);
  }
}
