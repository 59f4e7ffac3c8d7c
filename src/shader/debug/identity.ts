// What tells one invocation of a command from the others.
import { type Int, int } from "../../jit/build/mod.ts";
import { bindPointOf, type Stage } from "../../vulkan/stages.ts";
import type { ShaderEnvironment } from "../environment.ts";

/** A word of a built-in, and its name in reports. */
type Field = readonly [name: string, builtIn: string, index?: number];

const xyz = (builtIn: string) => [..."xyz"].map((axis, i): Field => [axis, builtIn, i]);
const VIEW: Field = ["view", "ViewIndex"];
const DRAW_ID: Field = ["drawId", "DrawIndex"];
const INSTANCE: Field = ["instance", "InstanceIndex"];
const OF_MESHES = [...xyz("GlobalInvocationId"), DRAW_ID, VIEW];

const FIELDS: Partial<Record<Stage, readonly Field[]>> = {
  vertex: [["vertex", "VertexIndex"], INSTANCE, DRAW_ID, VIEW],
  tessellation_control: [["patch", "PrimitiveId"], ["invocation", "InvocationId"], VIEW],
  tessellation_evaluation: [["patch", "PrimitiveId"], ["u", "TessCoord", 0], ["v", "TessCoord", 1], VIEW],
  geometry: [["primitive", "PrimitiveId"], ["invocation", "InvocationId"], VIEW],
  task: OF_MESHES,
  mesh: OF_MESHES,
  fragment: [
    ["x", "Pixel", 0],
    ["y", "Pixel", 1],
    ["layer", "Pixel", 2],
    DRAW_ID,
    INSTANCE,
    ["primitive", "AssembledPrimitive", 0],
    ["part", "AssembledPrimitive", 1],
    ["sample", "SampleId"],
  ],
  compute: xyz("GlobalInvocationId"),
};

const fieldsOf = (stage: Stage) => FIELDS[stage] ?? xyz("LaunchIdNV");

/** In a kernel: the words of each lane's identity. A coarse fragment goes by its first pixel. */
export function identityOf(stage: Stage, environment: ShaderEnvironment): Int[] {
  const spans = spansOf(stage, environment);
  return fieldsOf(stage).map(([, builtIn, index = 0], i) => environment.builtIn(builtIn, index).andNot(spans[i]));
}

/** The bits of each of those words that differ among the pixels of one fragment. */
export const spansOf = (stage: Stage, environment: ShaderEnvironment): Int[] =>
  fieldsOf(stage).map((_, i) =>
    stage === "fragment" && i < 2 ? environment.builtIn("FragSizeEXT", i).sub(1) : int(0),
  );

/** Such as `{ x: 3, y: 4, primitive: 0 }`. */
export type Identity = Readonly<Record<string, number>>;

/** These are left out where they are 0. */
const SELDOM_USED = ["view", "drawId", "layer", "part", "sample"];

/** On the host: names the words of an identity. */
export function readIdentity(stage: Stage, words: readonly number[]): Identity {
  const floats = new Float32Array(Uint32Array.from(words).buffer);
  const named = fieldsOf(stage).map(
    ([name, builtIn], i) => [name, builtIn === "TessCoord" ? floats[i] : words[i]] as const,
  );
  return Object.fromEntries(named.filter(([name, value]) => value !== 0 || !SELDOM_USED.includes(name)));
}

/** The words that an invocation must have to be the wanted one; undefined where any will do. */
export const wantedWords = (stage: Stage, wanted: Partial<Identity>): (number | undefined)[] =>
  fieldsOf(stage).map(([name]) => wanted[name]);

/** Invocations are sorted by those of these fields that their stage has. */
const PRECEDENCE = [
  "view",
  "drawId",
  "z",
  "y",
  "x",
  "instance",
  "vertex",
  "patch",
  "primitive",
  "invocation",
  "v",
  "u",
];

/** The words of an identity, in the order by which invocations are sorted. */
export function rankOf(stage: Stage, words: readonly number[]): number[] {
  const names = fieldsOf(stage).map(([name]) => name);
  // Fragments of one pixel keep the order in which they were drawn.
  const ranked = stage === "fragment" ? ["layer", "y", "x"] : PRECEDENCE.filter((name) => names.includes(name));
  return ranked.map((name) => words[names.indexOf(name)]);
}

/** The names of the numbers that `--invocation` takes for a stage. */
export const coordinatesOf = (stage: Stage): string[] =>
  fieldsOf(stage).flatMap(([name, builtIn], i) => (i < 3 && !/TessCoord|ViewIndex/.test(builtIn) ? name : []));

/** What the numbers of `--invocation` name. An axis that they leave out is 0, and anything else may be any. */
export const identityAt = (stage: Stage, numbers: readonly number[]): Partial<Identity> =>
  Object.fromEntries(
    coordinatesOf(stage).map((name, i) => [name, numbers[i] ?? (/^[xyz]$/.test(name) ? 0 : undefined)]),
  );

/** Such as `pixel 3,4, primitive 0` or `invocation 1,0,0`. */
export function describeIdentity(stage: Stage, { x, y, z, ...rest }: Identity): string {
  const noun = stage === "fragment" ? "pixel" : bindPointOf(stage) === "ray_tracing" ? "launch" : "invocation";
  const place = x === undefined ? [] : [`${noun} ${z === undefined ? [x, y] : [x, y, z]}`];
  const others = Object.entries(rest).filter(([name, value]) => name !== "instance" || value !== 0);
  const worded = others.map(
    ([name, value]) => `${name === "drawId" ? "draw ID" : name} ${Number(value.toPrecision(10))}`,
  );
  const text = [...place, ...worded].join(", ");
  return /^(vertex|fragment|compute)$/.test(stage) ? text : `${stage} ${text}`;
}
