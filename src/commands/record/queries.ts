import type { Span } from "../../base/diagnostic.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import type { QUERY_COMMANDS } from "../../scene/commands/queries.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import { viewsOf } from "../command-buffer.ts";
import type { QueryPool } from "../resources.ts";
import { find } from "../validator.ts";
import { checkStages } from "./check-stages.ts";
import type { Recorder, Recorders } from "./recorder.ts";

type QueryArguments = Arguments["endQuery"];

function checkIndex(r: Recorder, { name, queryCount }: QueryPool, query: number, rule: string, at: Span): void {
  if (query >= queryCount) r.refuse(rule, at, `pool "${name}" has no query ${query}: its last is ${queryCount - 1}`);
}

function poolOf(r: Recorder, { queryPool, query, at }: QueryArguments, indexRule: string): QueryPool {
  const pool = find(r.objects.queryPools, queryPool);
  checkIndex(r, pool, query, indexRule, at("query"));
  return pool;
}

/** In a pass with views a command takes a query for each. The first has the whole result, and the others zeros. */
function queriesTaken(r: Recorder, pool: QueryPool, { query, at }: QueryArguments, rule: string): number {
  const count = r.pass ? viewsOf(r.pass.begin).length : 1;
  if (query + count > pool.queryCount) {
    const message = `in a pass with ${count} views this takes queries ${query} to ${query + count - 1}`;
    r.refuse(rule, at("query"), `${message}, but pool "${pool.name}" has ${pool.queryCount}`);
  }
  return count;
}

/** One query can be active for each type, and for each vertex stream. */
const activeKey = ({ queryType }: QueryPool, stream: number) => (stream ? `${queryType} ${stream}` : queryType);

function markWritten(r: Recorder, pool: QueryPool, [query, count]: readonly number[], rule: string): void {
  const written = r.writtenQueries.get(pool) ?? new Uint8Array(pool.queryCount);
  r.writtenQueries.set(pool, written);
  const taken = written.subarray(query, query + count).indexOf(1);
  if (taken >= 0)
    r.wrongState("Queries", rule, `query ${query + taken} of pool "${pool.name}" already has a result`, {
      help: "use resetQueryPool first",
    });
  written.fill(1, query, query + count);
}

function beginQuery(r: Recorder, args: Arguments["beginQuery"], sameTypeRule: string, stream = 0): void {
  const { query, flags, at } = args;
  const pool = poolOf(r, args, "query-00802");
  if (pool.queryType === "timestamp")
    r.refuse("queryType-02804", at("queryPool"), "a timestamp is written with writeTimestamp");
  if (flags.includes("precise")) {
    if (pool.queryType === "occlusion")
      r.needFeature("occlusionQueryPrecise", "queryType-00800", at("flags"), "precise");
    else r.broke("queryType-00800", at("flags"), "only an occlusion query can be precise");
  }
  const active = r.activeQueries.get(activeKey(pool, stream));
  if (active) {
    r.wrongState("Queries", sameTypeRule, `another ${pool.queryType} query is active`, {
      notes: [{ message: "it begins here", at: active.at }],
    });
  }
  const count = queriesTaken(r, pool, args, "query-00808");
  markWritten(r, pool, [query, count], "None-00807");
  r.activeQueries.set(activeKey(pool, stream), { pool, query, count, pass: r.pass, at: r.at });
  r.emit({ kind: "beginQuery", pool, query, count, stream });
}

function endQuery(
  r: Recorder,
  args: QueryArguments,
  rules: { readonly index: string; readonly active: string },
  stream = 0,
): void {
  const { query } = args;
  const pool = poolOf(r, args, rules.index);
  const active = r.activeQueries.get(activeKey(pool, stream));
  const isThis = active?.pool === pool && active.query === query;
  const { pass, count, at } = r.need(
    isThis ? active : undefined,
    "Queries",
    rules.active,
    `query ${query} of pool "${pool.name}" is not active${stream ? ` on stream ${stream}` : ""}`,
  );
  r.activeQueries.delete(activeKey(pool, stream));
  if (r.pass && !pass)
    r.wrongState("Passes", "None-07007", "the query began outside this pass", {
      notes: [{ message: "it begins here", at }],
    });
  r.emit({ kind: "endQuery", pool, query, count });
}

/** `rules` are for a transform-feedback query, and for any other. */
function streamOf(
  r: Recorder,
  { queryPool, index, at }: Arguments["endQueryIndexed"],
  rules: readonly string[],
): number {
  const hasStreams = find(r.objects.queryPools, queryPool).queryType === "transform_feedback_stream";
  const count = hasStreams ? LIMITS.maxTransformFeedbackStreams : 1;
  if (index < count) return index;
  const message = hasStreams
    ? `there are ${count} vertex streams`
    : "only a transform feedback query has a vertex stream";
  r.broke(rules[hasStreams ? 0 : 1], at("index"), message);
  return 0;
}

/** `rules` are for the query's number, the pool's type, a query that was not reset, and the queries of the views. */
function writeTimestamp(r: Recorder, args: QueryArguments, rules: readonly string[]): void {
  const pool = poolOf(r, args, rules[0]);
  if (pool.queryType !== "timestamp")
    r.refuse(rules[1], args.at("queryPool"), `pool "${pool.name}" is of type ${pool.queryType}, not timestamp`);
  const count = queriesTaken(r, pool, args, rules[3]);
  markWritten(r, pool, [args.query, count], rules[2]);
  r.emit({ kind: "writeTimestamp", pool, query: args.query, count });
}

/** `rules` are for the first query, the last, and one that is active. */
function queryRange(
  r: Recorder,
  { queryPool, firstQuery: first, queryCount: count, at }: Arguments["resetQueryPool"],
  rules: readonly string[],
) {
  const pool = find(r.objects.queryPools, queryPool);
  checkIndex(r, pool, first, rules[0], at("firstQuery"));
  checkIndex(r, pool, first + count - 1, rules[1], at("queryCount"));
  for (const active of r.activeQueries.values()) {
    if (active.pool === pool && active.query + active.count > first && active.query < first + count)
      r.wrongState("Queries", rules[2], `query ${active.query} of pool "${pool.name}" is still active`);
  }
  return { pool, first, count };
}

function valuesPerQuery({ queryType, pipelineStatistics }: QueryPool): number {
  return queryType === "pipeline_statistics"
    ? pipelineStatistics.length
    : queryType === "transform_feedback_stream"
      ? 2
      : 1;
}

/** In a later frame, an earlier one may have written a query. */
function checkAvailable(r: Recorder, { pool, first, count }: ReturnType<typeof queryRange>): void {
  const missing = (r.writtenQueries.get(pool)?.subarray(first, first + count) ?? new Uint8Array(count)).indexOf(0);
  if (missing < 0 || r.moment.frame > 0 || r.spoiltFamilies.has("Queries")) return;
  r.bent(
    "None-08752",
    r.at,
    `query ${first + missing} of pool "${pool.name}" has no result, so a driver would wait for ever`,
  );
}

function copyQueryPoolResults(r: Recorder, args: Arguments["copyQueryPoolResults"]): void {
  const { dstOffset: offset, flags, at } = args;
  const range = queryRange(r, args, ["firstQuery-00820", "firstQuery-00821", "None-07429"]);
  const buffer = r.buffer(args.dstBuffer);
  const resultBytes = flags.includes("64") ? 8 : 4;
  const [withAvailability, partial] = [flags.includes("with_availability"), flags.includes("partial")];
  const bytes = (valuesPerQuery(range.pool) + Number(withAvailability)) * resultBytes;
  const { stride = bytes } = args;
  const alignmentRule = resultBytes === 8 ? "flags-00823" : "flags-00822";
  r.needUsage(buffer, "transfer_dst", "dstBuffer-00825", at("dstBuffer"));
  r.needMultiple(offset, resultBytes, alignmentRule, at("dstOffset"), "dstOffset");
  r.needMultiple(stride, resultBytes, alignmentRule, at("stride"), "stride");
  if (range.count > 1) r.needPositive(stride, "queryCount-09438", at("stride"), "the stride of several queries");
  if (partial && range.pool.queryType === "timestamp")
    r.broke("queryType-00827", at("flags"), "a timestamp has no partial result");
  if (flags.includes("wait")) checkAvailable(r, range);
  if (r.needOffset(buffer, offset, "dstOffset-00819", at("dstOffset")) && range.count > 0) {
    r.needRange({ buffer, offset, size: (range.count - 1) * stride + bytes }, "dstBuffer-00824", at("dstBuffer"));
  }
  r.emit({
    kind: "copyQueryResults",
    ...range,
    target: { buffer, offset },
    stride,
    resultBytes,
    withAvailability,
    partial,
  });
}

export const QUERY_RECORDERS: Recorders<typeof QUERY_COMMANDS> = {
  resetQueryPool(r, args) {
    const range = queryRange(r, args, ["firstQuery-00796", "firstQuery-00797", "None-02841"]);
    r.writtenQueries.get(range.pool)?.fill(0, range.first, range.first + range.count);
    r.emit({ kind: "resetQueries", ...range });
  },
  beginQuery: (r, args) => beginQuery(r, args, "queryPool-01922"),
  endQuery: (r, args) => endQuery(r, args, { index: "query-00810", active: "None-01923" }),
  beginQueryIndexed: (r, args) =>
    beginQuery(r, args, "queryPool-04753", streamOf(r, args, ["queryType-02339", "queryType-06692"])),
  endQueryIndexed: (r, args) =>
    endQuery(
      r,
      args,
      { index: "query-02343", active: "None-02342" },
      streamOf(r, args, ["queryType-06694", "queryType-06695"]),
    ),
  writeTimestamp(r, args) {
    if (args.pipelineStage.length > 1)
      r.bent("pipelineStage-parameter", args.at("pipelineStage"), "a timestamp is of one stage");
    checkStages(r, args.pipelineStage, "pipelineStage", args.at("pipelineStage"));
    writeTimestamp(r, args, ["query-04904", "queryPool-01416", "None-00830", "query-00831"]);
  },
  writeTimestamp2(r, args) {
    checkStages(r, args.stage, "stage", args.at("stage"));
    if (args.stage.length > 1) r.broke("stage-03859", args.at("stage"), "a timestamp is of one stage");
    writeTimestamp(r, args, ["query-04903", "queryPool-03861", "None-03864", "query-03865"]);
  },
  copyQueryPoolResults,
};
