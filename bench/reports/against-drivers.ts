import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { decodePicture } from "../../src/assets/decode-picture.ts";
import { duration, percent } from "../../src/base/quantities.ts";
import { explainMissing, findManifest } from "../replay/installed-drivers.ts";
import { Contender, temporaryFolder, type Workload } from "./contender.ts";
import type { ReportOptions } from "./options.ts";
import { alternate, geometricMean, median, medianRatio } from "./rounds.ts";
import { startTable, times } from "./table.ts";

/** Pictures agree if at most this share of their pixels is more than this many 255ths apart. */
const [MOST_DIFFERENT, STEPS] = [0.02, 8];

async function shareDifferent(paths: readonly string[]): Promise<number> {
  const [{ data: a }, { data: b }] = await Promise.all(paths.map((path) => decodePicture(readFileSync(path))));
  const tolerance = a instanceof Uint8Array ? STEPS : 257 * STEPS;
  let different = 0;
  for (let at = 0; at < a.length; at += 4) {
    if ([0, 1, 2, 3].some((channel) => Math.abs(a[at + channel] - b[at + channel]) > tolerance)) different++;
  }
  return different / (a.length / 4);
}

/** Gives each driver's version, and a line for each picture that is not like ours. */
async function comparePictures(workload: Workload, ours: readonly Contender[], drivers: readonly Contender[]) {
  using folder = temporaryFolder();
  const folderOf = ({ name }: Contender) => join(folder.path, name);
  const versions = [...ours, ...drivers].map((each) => each.render(workload, folderOf(each))).slice(ours.length);
  const pictures = readdirSync(folder.path, { recursive: true, encoding: "utf8" }).filter((path) =>
    path.endsWith(".png"),
  );
  const faults: string[] = [];
  for (const picture of new Set(pictures.map((path) => path.replace(/^[^/\\]+./, "")))) {
    for (const other of [...ours.slice(1), ...drivers]) {
      const share = await shareDifferent([ours[0], other].map((each) => join(folderOf(each), picture)));
      if (share > MOST_DIFFERENT)
        faults.push(`${picture}: ${percent(share)} of the pixels differ from ${other.name}'s`);
    }
  }
  return { versions, faults };
}

/** Frame times beside those of Vulkan drivers. A ratio above 1 means that Rastrum is faster. */
export async function againstDrivers(options: ReportOptions): Promise<void> {
  for (const driver of options.drivers) if (!findManifest(driver)) console.log(explainMissing(driver));
  const drivers = options.drivers.filter(findManifest).map(Contender.driver);
  const ours = options.runtimes.flatMap((runtime) =>
    options.targets.map((target) => Contender.onTarget(runtime, target)),
  );
  const all = [...ours, ...drivers];
  const pairs = drivers.flatMap((driver) => ours.map((us) => [driver, us]));
  const printRow = startTable([
    "scene",
    ...all.map(({ name }) => name),
    ...pairs.map(([driver, us]) => `${driver.name} ÷ ${us.name}`),
  ]);

  const ratios: number[][] = [];
  const notes = new Set<string>();
  for (const workload of options.workloads) {
    const { versions, faults } = await comparePictures(workload, ours, drivers);
    const rounds = alternate(
      options.rounds,
      all.map((each) => () => each.measure(workload, options).frameMs),
    );
    const row = pairs.map(([driver, us]) => medianRatio(rounds[all.indexOf(driver)], rounds[all.indexOf(us)]));
    printRow([basename(workload.scene, ".yaml"), ...rounds.map(median).map(duration), ...row.map(times)]);
    ratios.push(row);
    for (const note of [...versions.map((version, i) => `${drivers[i].name}: ${version}`), ...faults]) notes.add(note);
    if (faults.length > 0) process.exitCode = 1;
  }
  if (pairs.length === 0) return;
  const means = pairs.map((_, column) => geometricMean(ratios.map((row) => row[column])));
  printRow(["geometric mean", ...all.map(() => ""), ...means.map(times)]);
  console.log(["", ...notes].join("\n"));
}
