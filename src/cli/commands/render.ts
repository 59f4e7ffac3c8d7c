import { InputError } from "../../base/errors.ts";
import { exitStatusOf } from "../../report/report.ts";
import { detailFor } from "../../report/report-formats.ts";
import { defineCommand } from "../command.ts";
import { toggle } from "../flag.ts";
import { MODEL_FLAGS, modelParams } from "../model-flags.ts";
import { readInput } from "../operands.ts";
import { engineFor, jobOptionsFor, OUTPUT_FLAGS, RUN_FLAGS, SCENE_FLAGS } from "../scene-flags.ts";
import { print, printDiagnostics, summaryLine } from "../terminal.ts";
import { watch } from "../watch.ts";
import { writeReports } from "../write-reports.ts";

export const command = defineCommand({
  operands: "<scene>",
  summary: "Render a scene or a model, write its outputs and check its expectations",
  flags: {
    ...OUTPUT_FLAGS,
    ...SCENE_FLAGS,
    ...RUN_FLAGS,
    watch: toggle("--watch", "Render again whenever the scene or a file that it reads changes"),
    ...MODEL_FLAGS,
  },
  examples: [
    "render scene.yaml --out pictures",
    "render scene.yaml --set width=1920 --set height=1080 --report report.html",
    "render model.glb --size 1920x1080 --view front --background transparent",
    "render - < scene.yaml",
  ],
  async run([operand], flags) {
    if (flags.watch && operand === "-") throw new InputError("--watch needs a file, not standard input");
    const { out, png, update } = flags;
    const job = jobOptionsFor(flags);
    const params = { ...modelParams(flags, [operand]), ...job.params };
    const input = await readInput(operand);
    const engine = engineFor(flags);
    const options = { ...job, params, out, png, update, detail: detailFor(flags.report) };
    const render = async () => {
      const outcome = await engine.render(input, options);
      const { report } = outcome;
      printDiagnostics(outcome.diagnostics);
      if (!flags.quiet && exitStatusOf([report]) < 2) print(summaryLine(report, out));
      writeReports("render", flags.report, [outcome], { out });
      return outcome;
    };
    if (flags.watch) return watch(async () => (await render()).dependencies);
    return exitStatusOf([(await render()).report]);
  },
});
