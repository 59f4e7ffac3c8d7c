import { ALREADY_REPORTED } from "../../base/problems.ts";
import type { Recorder } from "../../commands/record/recorder.ts";
import { indirectAddress } from "../../commands/record/work.ts";
import { find } from "../../commands/validator.ts";
import { settled } from "../../scene/staged.ts";
import { checkLayout } from "./check-layout.ts";
import type { GeneratedCommands } from "./generate-sequences.ts";
import { forkRecorder, MISSING_OBJECT, type Sequences, type Stream } from "./generate-sequences.ts";
import type { IndirectCommandsLayout, ObjectTable, ProcessCommandsInfo } from "./scene.ts";
import { GENERATED_COMMANDS, LAYOUTS, OBJECT_TABLES } from "./scene.ts";
import { type BindPointName, inputBytes, TOKENS } from "./tokens.ts";

function resolveStreams(
  r: Recorder,
  info: ProcessCommandsInfo,
  { tokens }: IndirectCommandsLayout,
  table: ObjectTable,
): Stream[] {
  const { indirectCommandsTokens: given, maxSequencesCount, sequencesIndexBuffer } = info;
  if (given.length !== tokens.length) {
    const message = `this list has ${given.length} items, but the layout has ${tokens.length} tokens`;
    r.refuse("indirectCommandsTokenCount-01332", info.at("indirectCommandsTokens"), message);
  }
  return tokens.map((token, i) => {
    const { buffer, offset, tokenType = token.tokenType, at } = given[i];
    if (tokenType !== token.tokenType)
      r.refuse("tokenType-01333", at("tokenType"), `token ${i} of the layout is ${token.tokenType}`);
    const kind = TOKENS[tokenType];
    if ("objects" in kind && table[kind.objects].length === 0)
      r.broke(MISSING_OBJECT, info.at("objectTable"), `the table has no ${kind.objects} for the ${tokenType} token`);
    const start = indirectAddress(
      r,
      buffer,
      offset,
      [at("buffer"), at("offset")],
      ["VkIndirectCommandsTokenNVX-buffer-01345", "VkIndirectCommandsTokenNVX-offset-01346"],
    );
    // Indices may pick any inputs, so those are checked as they are read.
    const size = Math.ceil(maxSequencesCount / token.divisor) * inputBytes(token);
    if (sequencesIndexBuffer === undefined) r.needRange({ ...start, size }, undefined, at());
    return { token, start, at: at() };
  });
}

function resolveCountAndIndices(r: Recorder, info: ProcessCommandsInfo, layout: IndirectCommandsLayout) {
  const { maxSequencesCount, sequencesIndexBuffer, at } = info;
  const resolve = (key: "sequencesCount" | "sequencesIndex", size: number, rules: readonly [string, string]) => {
    const [name, places] = [info[`${key}Buffer`], [at(`${key}Buffer`), at(`${key}Offset`)] as const];
    if (name === undefined) return undefined;
    const address = indirectAddress(r, name, info[`${key}Offset`], places, rules);
    r.needRange({ ...address, size }, undefined, places[0]);
    return address;
  };
  if (layout.flags.includes("indexed_sequences") !== (sequencesIndexBuffer !== undefined)) {
    const message = "sequencesIndexBuffer must be given exactly when the layout has the flag indexed_sequences";
    r.broke(undefined, at("sequencesIndexBuffer"), message);
  }
  return {
    count: resolve("sequencesCount", 4, ["sequencesCountBuffer-01338", "sequencesCountBuffer-01339"]),
    indices: resolve("sequencesIndex", 4 * maxSequencesCount, [
      "sequencesIndexBuffer-01340",
      "sequencesIndexBuffer-01341",
    ]),
  };
}

function checkPlace(r: Recorder, bindPoint: BindPointName, { tokens }: IndirectCommandsLayout): void {
  if ((bindPoint === "graphics") !== (r.pass !== undefined)) {
    const rule = r.pass ? "vkCmdDispatchIndirect-renderpass" : "vkCmdProcessCommandsNVX-renderpass";
    r.wrongState("Passes", rule, `${bindPoint} sequences must be ${r.pass ? "outside" : "inside"} a render pass`);
    throw ALREADY_REPORTED;
  }
  if (tokens[0].tokenType !== "pipeline" && !r[bindPoint].pipeline) {
    const message = `no ${bindPoint} pipeline is bound, and the layout has no pipeline token`;
    r.wrongState("Pipelines and dynamic state", undefined, message);
  }
}

/** Checks all that does not depend on what the buffers hold, and keeps the state that the sequences start from. */
export function processCommands(r: Recorder, info: ProcessCommandsInfo): void {
  const layout = settled(find(r.objects.scene.section(LAYOUTS), info.indirectCommandsLayout));
  const table = settled(find(r.objects.scene.section(OBJECT_TABLES), info.objectTable));
  const bindPoint = checkLayout(r, layout);
  const sequences: Sequences = {
    at: r.at,
    bindPoint,
    table,
    streams: resolveStreams(r, info, layout, table),
    most: info.maxSequencesCount,
    ...resolveCountAndIndices(r, info, layout),
  };
  checkPlace(r, bindPoint, layout);
  const operation: GeneratedCommands = {
    kind: "extension",
    extension: GENERATED_COMMANDS.name,
    action: "generatedCommands",
    sequences,
    bufferUses: sequences.streams.map(({ token, start }) => ({
      range: { ...start, size: Math.ceil(sequences.most / token.divisor) * inputBytes(token) },
      stage: "command_process",
      access: "command_process_read",
    })),
    start: forkRecorder(r),
  };
  r.emit(operation);
}
