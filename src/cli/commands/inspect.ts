import { InputError } from "../../base/errors.ts";
import { disassemble, listingText } from "../../inspect/disassemble.ts";
import { drawText } from "../../inspect/draw-text.ts";
import { checkChoice, inspectDraw } from "../../inspect/inspect-draw.ts";
import { inspectKernel, kernelsText, listKernels } from "../../inspect/inspect-kernel.ts";
import { inspectPixel } from "../../inspect/inspect-pixel.ts";
import { pixelText } from "../../inspect/pixel-text.ts";
import { type Pixel, Replay } from "../../inspect/replay.ts";
import { exitStatusOf } from "../../report/report.ts";
import { defineCommand, type FlagValues } from "../command.ts";
import { flagName, optional, type Parser, toggle, wholeNumber } from "../flag.ts";
import { readInput } from "../operands.ts";
import { engineFor, jobOptionsFor, RUN_FLAGS, SCENE_FLAGS } from "../scene-flags.ts";
import { print, printDiagnostics } from "../terminal.ts";

const PIXEL: Parser<Pixel> = {
  wanted: "a column and a row, such as 120,45",
  parse(text) {
    const found = /^(\d+), ?(\d+)$/.exec(text);
    return found ? [Number(found[1]), Number(found[2])] : undefined;
  },
};

const NUMBER = wholeNumber(0);

const FLAGS = {
  draw: optional("--draw <n>", "Show a draw's state and one of its vertices; the listing numbers them", NUMBER),
  vertex: optional("--vertex <i>", "Which of the draw's vertices or indices (default: 0)", NUMBER),
  instance: optional("--instance <j>", "Which of the draw's instances (default: 0)", NUMBER),
  drawId: optional("--draw-id <k>", "Which draw of an indirect command (default: 0)", NUMBER),
  pixel: optional("--pixel <x,y>", "Show a pixel's history", PIXEL),
  layer: optional("--layer <n>", "Which of a pass's layers or views the pixel is in (default: 0)", NUMBER),
  image: optional("--image <name>", "Keep that history to the passes that draw on this image", {
    wanted: "a name",
    parse: String,
  }),
  kernels: toggle("--kernels", "List the kernels that are generated for the frame"),
  kernel: optional("--kernel <n>", "Print the IR of one of those", NUMBER),
  flat: toggle("--flat", "Print that IR with its masks, as a code target gets it"),
  frame: optional("--frame <n>", "Which frame, from 0 (default: the last)", NUMBER),
  json: toggle("--json", "Print JSON"),
  ...SCENE_FLAGS,
  ...RUN_FLAGS,
};

type Given = FlagValues<typeof FLAGS>;

function checkCombination(flags: Given): void {
  const isGiven = (flag: keyof Given) => flags[flag] !== undefined && flags[flag] !== false;
  const [first, second] = (["draw", "pixel", "kernels", "kernel"] as const).filter(isGiven);
  if (second) throw new InputError(`--${first} and --${second} cannot go together`);
  for (const [flag, needed] of [
    ["vertex", "draw"],
    ["instance", "draw"],
    ["drawId", "draw"],
    ["layer", "pixel"],
    ["image", "pixel"],
    ["flat", "kernel"],
  ] as const) {
    if (isGiven(flag) && !isGiven(needed))
      throw new InputError(`${flagName(FLAGS[flag])} needs ${flagName(FLAGS[needed])}`);
  }
}

function inspect(
  replay: Replay,
  { draw, vertex, instance, drawId, pixel, layer, image, kernels, kernel, flat }: Given,
): { data: object; text(): string[] } {
  if (draw !== undefined) {
    const data = inspectDraw(replay, draw, { vertex, instance, drawId });
    return { data, text: () => drawText(data) };
  }
  if (pixel) {
    const data = inspectPixel(replay, layer ? [pixel[0], pixel[1], layer] : pixel, image);
    return { data, text: () => pixelText(data) };
  }
  if (kernels) {
    const entries = listKernels(replay.kernels());
    return { data: { kernels: entries }, text: () => kernelsText(entries) };
  }
  if (kernel !== undefined) {
    const all = replay.kernels();
    checkChoice("--kernel", kernel, all.length, "the frame");
    const data = inspectKernel(all, kernel, flat);
    return { data: { kernel: data }, text: () => [...data.lines] };
  }
  const operations = disassemble(replay.commands, replay.program);
  return { data: { operations }, text: () => listingText(operations) };
}

/** JSON has no NaN and no infinity, and they are just what one looks for here. */
const keepNonFinite = (_: string, value: unknown) =>
  typeof value === "number" && !Number.isFinite(value) ? String(value) : value;

export const command = defineCommand({
  operands: "<scene>",
  summary: "List a scene's command buffer, or follow one vertex or one pixel through it",
  flags: FLAGS,
  examples: ["inspect scene.yaml", "inspect scene.yaml --draw 2 --vertex 5", "inspect scene.yaml --pixel 120,45"],
  async run([operand], flags) {
    checkCombination(flags);
    let output: string | undefined;
    const input = await readInput(operand);
    const outcome = await engineFor(flags).run(input, jobOptionsFor(flags), (job, program, { device }) => {
      const { frame = program.frames - 1 } = flags;
      checkChoice("--frame", frame, program.frames, "the scene");
      const replay = new Replay(device, program, frame, flags.timeout);
      const { data, text } = inspect(replay, flags);
      const heading = program.frames > 1 ? [`Frame ${frame} of 0 to ${program.frames - 1}`, ""] : [];
      output = flags.json ? JSON.stringify({ frame, ...data }, keepNonFinite, 2) : [...heading, ...text()].join("\n");
      job.warn([...program.warnings, ...replay.warnings]);
    });
    if (output !== undefined) print(output);
    printDiagnostics(outcome.diagnostics);
    return exitStatusOf([outcome.report]);
  },
});
