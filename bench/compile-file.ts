import { DiskReader } from "../src/base/disk-reader.ts";
import type { Program } from "../src/commands/program.ts";
import { compileScene } from "../src/extensions/mod.ts";
import { loadInput } from "../src/render/load-input.ts";

export type Params = readonly (readonly [name: string, value: string])[];

export async function compileFile(file: string, params: Params): Promise<Program> {
  const options = { files: new DiskReader(), overrides: new Map(params) };
  return compileScene(await loadInput({ file }, options), options);
}
