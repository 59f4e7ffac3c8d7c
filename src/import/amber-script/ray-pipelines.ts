import { InputError, UnsupportedError } from "../../base/errors.ts";
import { suggest } from "../../base/suggest.ts";
import type { Placed } from "../../scene/tree-from-value.ts";
import type { Stage } from "../../vulkan/stages.ts";
import type { AttachedShader, Pipeline, ShaderGroup } from "../script/pipeline.ts";
import { nextIsNumber, readInteger } from "../script/scalars.ts";
import { quoted, type Scanner } from "../script/scanner.ts";
import type { SceneWriter } from "../script/scene-writer.ts";
import { identityOf } from "../script/section.ts";
import type { Statements } from "../script/statements.ts";
import { bindPipeline } from "../script/work.ts";
import { type Context, readBlock, readFlags } from "./context.ts";

/** For each ray tracing stage, the table that its groups go in, and its key in a scene's group. */
const ROLES: Partial<Record<Stage, { table: string; key: string }>> = {
  raygen: { table: "raygen", key: "shader" },
  miss: { table: "miss", key: "shader" },
  callable: { table: "callable", key: "shader" },
  closest_hit: { table: "hit", key: "closestHit" },
  any_hit: { table: "hit", key: "anyHit" },
  intersection: { table: "hit", key: "intersection" },
};

const TABLES = { RAYGEN: "raygen", MISS: "miss", HIT: "hit", CALL: "callable" };

export const isRayStage = (stage: Stage): boolean => stage in ROLES;

const tableOf = (group: ShaderGroup) => ROLES[[...group.keys()][0]]?.table ?? "hit";

/** Adds an entry under the name that comes next. */
function declare<T>(scanner: Scanner, noun: string, entries: Map<string, T>, read: () => T): void {
  const name = scanner.word(`the name of a ${noun}`);
  if (entries.has(name.text)) throw new InputError(`two ${noun}s are named ${quoted(name)}`, { at: name.at });
  entries.set(name.text, read());
}

function find<T>(scanner: Scanner, noun: string, entries: ReadonlyMap<string, T>): T {
  const name = scanner.word(`the name of a ${noun}`);
  const found = entries.get(name.text);
  if (found) return found;
  const help = suggest(name.text, entries.keys());
  throw new InputError(`the pipeline has no ${noun} named ${quoted(name)}`, { at: name.at, help });
}

function readGroup({ scanner, shaders }: Context, { rays }: Pipeline): ShaderGroup {
  const group = new Map<Stage, AttachedShader>();
  while (scanner.peek()) {
    const { at } = scanner;
    const shader = shaders.read();
    const { stage } = shader;
    if (!stage || !isRayStage(stage)) throw new InputError(`"${shader.name}" is not a ray tracing shader`, { at });
    if (group.size > 0 && (group.has(stage) || tableOf(group) !== "hit" || ROLES[stage]?.table !== "hit")) {
      const help = "a group has one ray generation, miss or callable shader, or one of each kind of hit shader";
      throw new InputError(`"${shader.name}" cannot share a group with the shaders before it`, { at, help });
    }
    group.set(stage, rays.attached.get(shader) ?? { shader, at });
  }
  return group;
}

/** The statements that only a ray tracing pipeline has. */
export function rayStatements(context: Context, pipeline: Pipeline): Statements {
  const { scanner, pipelines } = context;
  const { rays } = pipeline;
  const visibleGroups = ({ imported, groups }: Pipeline["rays"]) => new Map([...imported, ...groups]);
  // Libraries are linked by listing their groups, so their flag and the sizes that they agree on change nothing.
  const skipSize = () => readInteger(scanner, "a number of bytes");
  return {
    SHADER_GROUP: () => declare(scanner, "shader group", rays.groups, () => readGroup(context, pipeline)),
    SHADER_BINDING_TABLE: (at) =>
      declare(scanner, "shader binding table", rays.tables, () => {
        const [groups, table] = [visibleGroups(rays), [] as ShaderGroup[]];
        readBlock(scanner, at, () => table.push(find(scanner, "shader group", groups)));
        return table;
      }),
    USE_LIBRARY() {
      while (scanner.peek()) {
        for (const [name, group] of visibleGroups(pipelines.read().rays)) {
          if (!rays.imported.has(name)) rays.imported.set(name, group);
        }
      }
    },
    MAX_RAY_RECURSION_DEPTH: () => (rays.maxRecursionDepth = readInteger(scanner, "a depth")),
    MAX_RAY_PAYLOAD_SIZE: skipSize,
    MAX_RAY_HIT_ATTRIBUTE_SIZE: skipSize,
    FLAGS: () => readFlags(scanner, { LIBRARY: undefined }, 11),
  };
}

/** A scene gives constants to all the shaders of a stage at once. */
function specializationOf(groups: readonly ShaderGroup[]): Map<string, Placed> | undefined {
  const constants = new Map<string, Placed>();
  const byStage = new Map<Stage, string>();
  for (const [stage, { specialization = new Map<number, Placed>(), at }] of groups.flatMap((group) => [...group])) {
    const identity = identityOf(specialization);
    if ((byStage.get(stage) ?? identity) !== identity) {
      throw new UnsupportedError(`${stage} shaders of one pipeline with different constants are not supported`, { at });
    }
    byStage.set(stage, identity);
    for (const [id, value] of specialization) constants.set(`${stage}.${id}`, value);
  }
  return constants.size > 0 ? constants : undefined;
}

function describeGroup(scene: SceneWriter, group: ShaderGroup): object {
  return Object.fromEntries([...group].map(([stage, attached]) => [ROLES[stage]?.key, scene.shader(stage, attached)]));
}

/** What follows the pipeline in a `RUN`. It gives the commands, given those that set the push constants. */
export function readTrace(scanner: Scanner, pipeline: Pipeline) {
  const { tables, maxRecursionDepth } = pipeline.rays;
  const chosen = new Map<string, readonly ShaderGroup[]>();
  while (scanner.peek() && !nextIsNumber(scanner)) {
    const start = scanner.at;
    const kind = scanner.lookUp("a kind of table", TABLES);
    if (chosen.has(kind)) throw new InputError(`the ${kind} table is given twice`, { at: start });
    const table = find(scanner, "shader binding table", tables);
    const stranger = table.find((group) => tableOf(group) !== kind);
    if (stranger) throw new InputError(`the ${kind} table has a ${tableOf(stranger)} group`, { at: start });
    chosen.set(kind, table);
  }
  if (!chosen.has("raygen")) throw scanner.unexpected("RAYGEN");
  const [width, height, depth] = ["x", "y", "z"].map((axis) => readInteger(scanner, `the number of rays in ${axis}`));
  return (scene: SceneWriter, pushes: unknown[]): unknown[] => {
    const lists = [...chosen].map(([kind, table]) => [kind, table.map((group) => describeGroup(scene, group))]);
    const specialization = specializationOf([...chosen.values()].flat());
    const binds = bindPipeline(scene, pipeline, { ...Object.fromEntries(lists), maxRecursionDepth, specialization });
    return [...binds, ...pushes, { traceRays: { width, height, depth } }];
  };
}
