import { InputError } from "../../base/errors.ts";
import { exitStatusOf } from "../../report/report.ts";
import { detailFor } from "../../report/report-formats.ts";
import { defineCommand } from "../command.ts";
import { INVOCATION, PIXEL } from "../debug-flags.ts";
import { optional, type Parser, toggle } from "../flag.ts";
import { MODEL_FLAGS, modelParams } from "../model-flags.ts";
import { readInput } from "../operands.ts";
import { engineFor, jobOptionsFor, OUTPUT_FLAGS, RUN_FLAGS, SCENE_FLAGS } from "../scene-flags.ts";
import { print, printDiagnostics, printedLines, summaryLine } from "../terminal.ts";
import { watch } from "../watch.ts";
import { writeReports } from "../write-reports.ts";

const DRAW_RANGE: Parser<readonly [first: number, last: number]> = {
  wanted: "a draw, or a first and a last such as 120-160",
  parse(text) {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(text) ?? [];
    return Number(first) <= Number(last) ? [Number(first), Number(last)] : undefined;
  },
};

export const command = defineCommand({
  operands: "<scene>",
  summary: "Render a scene or a model, write its outputs and check its expectations",
  flags: {
    ...OUTPUT_FLAGS,
    ...SCENE_FLAGS,
    ...RUN_FLAGS,
    capture: toggle("--capture", "Make the HTML report a frame debugger of the last frame"),
    captureDraws: optional("--capture-draws <a-b>", "Spend the capture's pictures on these draws", DRAW_RANGE),
    watch: toggle("--watch", "Render again whenever the scene or a file that it reads changes"),
    pixel: optional("--pixel <x,y>", "Keep debugPrintfEXT to the fragments of this pixel", PIXEL),
    invocation: optional(
      "--invocation <x,y,z>",
      "Keep it to this invocation or vertex of the other stages",
      INVOCATION,
    ),
    ...MODEL_FLAGS,
  },
  examples: [
    "render scene.yaml --out pictures",
    "render scene.yaml --set width=1920 --set height=1080 --report report.html",
    "render scene.yaml --report frame.html --capture",
    "render model.glb --size 1920x1080 --view front --background transparent",
    "render - < scene.yaml",
  ],
  async run([operand], flags) {
    if (flags.watch && operand === "-") throw new InputError("--watch needs a file, not standard input");
    if (flags.captureDraws && !flags.capture) throw new InputError("--capture-draws needs --capture");
    if (flags.capture && !detailFor(flags.report).figures)
      throw new InputError("--capture needs an HTML report", { help: "add --report frame.html" });
    const capture = flags.capture ? (await import("../capture.ts")).capturing(flags.captureDraws) : undefined;
    const { out, png, update, sanitize, pixel, invocation } = flags;
    const job = jobOptionsFor(flags);
    const params = { ...modelParams(flags, [operand]), ...job.params };
    const input = await readInput(operand);
    const engine = engineFor(flags);
    const options = { ...job, params, out, png, update, sanitize, pixel, invocation, detail: detailFor(flags.report) };
    const render = async () => {
      const outcome = await engine.render(input, options, capture);
      const { report } = outcome;
      for (const line of report.printed ? printedLines(report.printed) : []) print(line);
      printDiagnostics(outcome.diagnostics);
      if (!flags.quiet && exitStatusOf([report]) < 2) print(summaryLine(report, out));
      writeReports("render", flags.report, [outcome], { out });
      return outcome;
    };
    if (flags.watch) return watch(async () => (await render()).dependencies);
    return exitStatusOf([(await render()).report]);
  },
});
