import { InputError } from "../../base/errors.ts";
import { disassemble, listingText } from "../../inspect/disassemble.ts";
import { drawText } from "../../inspect/draw-text.ts";
import { dispatchText, inspectDispatch } from "../../inspect/inspect-dispatch.ts";
import { checkChoice, inspectDraw } from "../../inspect/inspect-draw.ts";
import { funnelsText, inspectFunnels } from "../../inspect/inspect-funnels.ts";
import { inspectKernel, kernelsText, listKernels } from "../../inspect/inspect-kernel.ts";
import { inspectPixel } from "../../inspect/inspect-pixel.ts";
import { pixelText } from "../../inspect/pixel-text.ts";
import { Replay } from "../../inspect/replay.ts";
import { type Choice, chooseInDispatch, chooseInDraw, choosePixel } from "../../inspect/trace/choose-invocations.ts";
import { instrumentFor, narrowTraces, printedBy, trace } from "../../inspect/trace/trace.ts";
import { tracesText } from "../../inspect/trace/trace-text.ts";
import type { Job } from "../../render/job.ts";
import { noteWithoutRunning } from "../../render/note-taker.ts";
import { exitStatusOf } from "../../report/report.ts";
import type { Instrument } from "../../shader/debug/instrument.ts";
import { defineCommand, type FlagValues } from "../command.ts";
import { INVOCATION, PIXEL } from "../debug-flags.ts";
import { flagName, oneOf, optional, repeated, toggle, wholeNumber } from "../flag.ts";
import { readInput } from "../operands.ts";
import { engineFor, jobOptionsFor, RUN_FLAGS, SCENE_FLAGS } from "../scene-flags.ts";
import { print, printDiagnostics, printedLines } from "../terminal.ts";

const NUMBER = wholeNumber(0);

const STAGE = oneOf("vertex", "tessellation_control", "tessellation_evaluation", "geometry", "task", "mesh");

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
  dispatch: optional("--dispatch <n>", "Show the state of a dispatch or a launch of rays", NUMBER),
  invocation: optional(
    "--invocation <x,y,z>",
    "Which of its invocations, or of a draw's --stage (default: the first)",
    INVOCATION,
  ),
  stage: optional("--stage <stage>", "Which of a draw's shaders before rasterization (default: vertex or mesh)", STAGE),
  trace: toggle("--trace", "Follow that pixel, vertex or invocation through its shader, line by line"),
  variable: repeated("--variable <name>", "Keep the trace to this variable; may be repeated", {
    wanted: "a name",
    parse: (text) => text || undefined,
  }),
  why: toggle("--why", "Show where each draw, or the one of --draw, loses its primitives and fragments"),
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
  const isGiven = (flag: keyof Given) => [flags[flag] ?? false].flat().some((value) => value !== false);
  // With --pixel, --draw picks the fragments to trace.
  const picksFragments = flags.trace && isGiven("pixel");
  const subjects = picksFragments
    ? (["pixel", "vertex", "instance", "drawId", "stage", "invocation"] as const)
    : (["draw", "pixel"] as const);
  for (const rivals of [
    [...subjects, "dispatch", "kernels", "kernel"],
    ["vertex", "invocation"],
  ] as const) {
    const [first, second] = [...rivals].filter(isGiven).map((each) => flagName(FLAGS[each]));
    if (second) throw new InputError(`${first} and ${second} cannot go together`);
  }
  const other =
    flags.why &&
    (
      [
        "pixel",
        "kernels",
        "kernel",
        "vertex",
        "instance",
        "drawId",
        "dispatch",
        "stage",
        "invocation",
        "trace",
      ] as const
    ).find(isGiven);
  if (other) throw new InputError(`--why and ${flagName(FLAGS[other])} cannot go together`);
  for (const [flag, ...needed] of [
    ["vertex", "draw"],
    ["instance", "draw"],
    ["drawId", "draw"],
    ["layer", "pixel"],
    ["image", "pixel"],
    ["flat", "kernel"],
    ["stage", "draw"],
    ["invocation", "dispatch", "draw"],
    ["trace", "pixel", "draw", "dispatch"],
    ["variable", "trace"],
  ] as const) {
    if (isGiven(flag) && !needed.some(isGiven))
      throw new InputError(
        `${flagName(FLAGS[flag])} needs ${needed.map((each) => flagName(FLAGS[each])).join(" or ")}`,
      );
  }
}

/** What is printed: as JSON, or as text. */
interface Finding {
  readonly data: object;
  text(): string[];
  /** The invocations that it is about. */
  choose?(): Choice;
}

function inspect(
  replay: Replay,
  { draw, vertex, instance, drawId, pixel, layer, image, kernels, kernel, flat, dispatch, stage, invocation }: Given,
): Finding {
  if (draw !== undefined && !pixel) {
    const data = inspectDraw(replay, draw, { vertex, instance, drawId });
    return { data, text: () => drawText(data), choose: () => chooseInDraw(replay, data, stage, invocation) };
  }
  if (pixel) {
    const data = inspectPixel(replay, layer ? [pixel[0], pixel[1], layer] : pixel, image);
    return { data, text: () => pixelText(data), choose: () => choosePixel(replay, data, draw) };
  }
  if (dispatch !== undefined) {
    const data = inspectDispatch(replay, dispatch);
    return { data, text: () => dispatchText(data), choose: () => chooseInDispatch(replay, dispatch, invocation) };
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

function printsOf(replay: Replay, choice: Choice): Finding {
  const printed = printedBy(replay, choice);
  const lines = printedLines(printed).map((line) => `  ${line}`);
  return { data: { printed }, text: () => (lines.length > 0 ? ["", "Printed", ...lines] : []) };
}

function tracesOf(replay: Replay, choice: Choice, variables: readonly string[]): Finding {
  const all = trace(replay, choice);
  const data = variables.length > 0 ? narrowTraces(all, variables) : all;
  return { data, text: () => tracesText(data) };
}

async function inspectWhy(job: Job, replay: Replay, { draw }: Given): Promise<Finding> {
  const draws = await inspectFunnels(replay, job.files, draw);
  await noteWithoutRunning(job, replay.program);
  return { data: { draws }, text: () => funnelsText(draws) };
}

/** JSON has no NaN and no infinity, and they are just what one looks for here. */
const keepNonFinite = (_: string, value: unknown) =>
  typeof value === "number" && !Number.isFinite(value) ? String(value) : value;

export const command = defineCommand({
  operands: "<scene>",
  summary: "List a scene's command buffer, or follow one vertex, pixel or invocation through it",
  flags: FLAGS,
  examples: [
    "inspect scene.yaml",
    "inspect scene.yaml --why",
    "inspect scene.yaml --draw 2 --vertex 5",
    "inspect scene.yaml --pixel 120,45",
    "inspect scene.yaml --pixel 120,45 --trace --variable color",
    "inspect scene.yaml --dispatch 0 --invocation 17,0,0 --trace",
  ],
  async run([operand], flags) {
    checkCombination(flags);
    const [input, engine] = [await readInput(operand), engineFor(flags)];
    const findings: Finding[] = [];
    let heading: Finding | undefined;
    const run = (look: (replay: Replay, job: Job) => unknown, instruments?: readonly Instrument[]) =>
      engine.run(input, { ...jobOptionsFor(flags), instruments }, async (job, program, { device }) => {
        const { frames } = program;
        const { frame = frames - 1 } = flags;
        checkChoice("--frame", frame, frames, "the scene");
        const replay = new Replay(device, program, frame, flags.timeout);
        await look(replay, job);
        heading = { data: { frame }, text: () => (frames > 1 ? [`Frame ${frame} of 0 to ${frames - 1}`, ""] : []) };
        job.warn([...program.warnings, ...replay.warnings]);
      });
    const chosen: Choice[] = [];
    let outcome = await run(async (replay, job) => {
      const finding = flags.why ? await inspectWhy(job, replay, flags) : inspect(replay, flags);
      const choice = finding.choose?.();
      findings.push(finding);
      if (choice && flags.trace) chosen.push(choice);
      else if (choice && replay.program.prints) findings.push(printsOf(replay, choice));
    });
    // Only now is it known which shaders to compile again with the tracer.
    for (const choice of exitStatusOf([outcome.report]) === 0 ? chosen : [])
      outcome = await run((replay) => findings.push(tracesOf(replay, choice, flags.variable)), [instrumentFor(choice)]);
    if (heading) {
      const all = [heading, ...findings];
      const json = () => JSON.stringify(Object.assign({}, ...all.map(({ data }) => data)), keepNonFinite, 2);
      print(flags.json ? json() : all.flatMap((each) => each.text()).join("\n"));
    }
    printDiagnostics(outcome.diagnostics);
    return exitStatusOf([outcome.report]);
  },
});
