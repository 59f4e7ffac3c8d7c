import type { Source, Span } from "../../base/diagnostic.ts";
import { InputError, UnsupportedError } from "../../base/errors.ts";
import { Problems } from "../../base/problems.ts";
import { suggest } from "../../base/suggest.ts";
import { parseFormat, texelType } from "../script/data-type.ts";
import { createPipeline, defaultFramebuffer, type Pipeline } from "../script/pipeline.ts";
import { requireSubgroupSize, requireSupport } from "../script/requirements.ts";
import { readInteger } from "../script/scalars.ts";
import { Scanner, type Word } from "../script/scanner.ts";
import type { Script } from "../script/scene-writer.ts";
import { GRAPHICS_STAGES, parseHex, passthrough, type ScriptShader, tidyCode } from "../script/shader.ts";
import { readLine } from "../script/statements.ts";
import { resize, type Store } from "../script/store.ts";
import type { Tool } from "../script-tools.ts";
import { readTest } from "./read-test.ts";
import type { TestState } from "./test-state.ts";
import { readIndices, readVertexData } from "./vertex-data.ts";

interface Section {
  readonly name: string;
  readonly body: Word;
  readonly at: Span;
}

const STAGES = [...GRAPHICS_STAGES, "compute"] as const;
const spelt = (stage: string) => stage.replace("_", " ");

const SECTIONS = [
  "require",
  "comment",
  "indices",
  "vertex data",
  "test",
  ...STAGES.map((stage) => `${spelt(stage)} shader`),
];

/** A section starts with a name in brackets, alone on its line. GLSL's `[[attributes]]` are not such names. */
function splitSections(source: Source): Section[] {
  const headers = [...source.text.matchAll(/^\[([a-z][\w \t]*)\][^\S\n]*(?:#.*)?$/gim)];
  const before = new Scanner(source, "plain", 0, headers.at(0)?.index);
  if (before.nextLine()) throw before.unexpected("a section such as [test]");
  return headers.map(({ 0: header, 1: name, index }, i) => {
    const offset = index + header.length + 1;
    const body = { text: source.text.slice(offset, headers.at(i + 1)?.index), at: { source, offset } };
    return { name: name.trim().replace(/\s+/g, " "), body, at: { source, offset: index } };
  });
}

const scannerOf = ({ text, at }: Word) => new Scanner(at.source, "tuples", at.offset, at.offset + text.length);

function readRequirement(scanner: Scanner, pipeline: Pipeline, framebuffer: Store): void {
  const word = scanner.word("a requirement");
  const { text, at } = word;
  const readType = () => texelType(parseFormat(scanner.word("a format")));
  if (text === "framebuffer") framebuffer.type = readType();
  else if (text === "depthstencil")
    pipeline.depthStencil = { store: { name: text, at, type: readType(), count: 0 }, at };
  else if (text === "fbsize") pipeline.size = [readInteger(scanner, "a width", 1), readInteger(scanner, "a height", 1)];
  else if (text === "fence_timeout") readInteger(scanner, "a number of milliseconds");
  else if (text === "subgroup_size") requireSubgroupSize(readInteger(scanner, "a size"), at);
  else if (text === "vulkan") {
    if (!/^1\.\d+(\.\d+)?$/.test(scanner.peek()?.text ?? "")) throw scanner.unexpected("a version such as 1.1.0");
    scanner.word("a version");
  } else requireSupport(word);
}

function shaderCode({ body, at }: Section, form: string): Pick<ScriptShader, "language" | "code" | "at"> {
  if (form === "passthrough") return passthrough("vertex", at);
  if (form === "spirv hex" || form === "binary") {
    return { language: "spirv", code: parseHex(body, form === "binary" ? 4 : 1), at };
  }
  return { language: form === "spirv" ? "spirvAsm" : "glsl", code: tidyCode(body.text), at: body.at };
}

/** Several GLSL sections of one stage are linked by joining them. */
function join(first: ScriptShader, second: ScriptShader): ScriptShader {
  if (first.language !== "glsl" || second.language !== "glsl") {
    throw new InputError(`only GLSL can be given in several sections for one stage`, { at: second.at });
  }
  return { ...first, code: first.code + String(second.code).replace(/^[ \t]*#[ \t]*version\b.*/m, "") };
}

function readShader(section: Section, { stages }: Pipeline): void {
  const { name, at } = section;
  const [, given, form = ""] =
    /^(.+) shader(?: (spirv|spirv hex|binary|(?<=^vertex shader )passthrough))?$/.exec(name) ?? [];
  if (given === "task" || given === "mesh")
    throw new UnsupportedError(`${given} shaders are not supported in scripts`, { at });
  const stage = STAGES.find((known) => spelt(known) === given);
  if (!stage) throw new InputError(`unknown section [${name}]`, { at, help: suggest(name, SECTIONS) });
  const shader = { ...shaderCode(section, form), name: stage, stage };
  const earlier = stages.get(stage)?.shader;
  stages.set(stage, { shader: earlier ? join(earlier, shader) : shader, at });
}

/** Reads VkRunner's format, or Amber's dialect of it. One `InputError` has all the script's mistakes. */
export function readVkScript(source: Source, tool: Tool): Script {
  const start = { source, offset: 0 };
  const problems = new Problems();
  const pipeline = createPipeline("pipeline", "graphics", tool, start);
  const framebuffer = defaultFramebuffer(start);
  const tests: Section[] = [];
  for (const section of splitSections(source)) {
    const { name, at } = section;
    const scanner = scannerOf(section.body);
    if (name === "test") tests.push(section);
    else if (name === "require") {
      while (scanner.nextLine()) readLine(scanner, problems, () => readRequirement(scanner, pipeline, framebuffer));
    } else if (name === "vertex data") readLine(scanner, problems, () => readVertexData(scanner, problems, pipeline));
    else if (name === "indices")
      pipeline.indices = problems.attempt(() => readIndices(scanner, tool === "amber" ? 32 : 16, at));
    else if (name !== "comment") problems.attempt(() => readShader(section, pipeline));
  }
  pipeline.colors.push({ store: framebuffer, at: start });
  for (const store of [framebuffer, pipeline.depthStencil?.store]) if (store) resize(store, [...pipeline.size, 1]);
  problems.throwIfAny();

  if (tests.length > 1) throw new InputError("a script has one [test] section", { at: tests[1].at });
  const scanner = scannerOf(tests.at(0)?.body ?? { text: "", at: start });
  const test: TestState = {
    scanner,
    tool,
    pipeline,
    framebuffer,
    steps: [],
    pending: [],
    snapshots: [],
    pushed: [],
    tolerances: [],
  };
  readTest(test, problems);
  problems.throwIfAny();
  return { pipelines: test.snapshots.length > 0 ? test.snapshots : [pipeline], steps: test.steps };
}
