import { execFileSync } from "node:child_process";
import { clearScene } from "../support/workspace.ts";

/** Clears `a.png` to the red `level` / 255. */
export const LEVEL_SCENE = clearScene().replace(
  "{ tint: [1, 0.2, 0, 1] }",
  '{ level: 0, tint: "[level / 255, 0, 0, 1]" }',
);

export const levels = (last) => `jobs: [{ inputs: level.yaml, matrix: { level: { from: 1, to: ${last} } } }]`;

/** Writes `0000.bin` at once, and then counts in a buffer for as long as `frames` says. */
export const countingScene = (frames) => `frames: ${frames}
buffers: { b: { size: 4 } }
descriptorSets: { s: { 0: { buffer: b } } }
shaders:
  count: { stage: compute, glsl: "#version 450\\nlayout(binding = 0) buffer B { uint x; }; void main() { x++; }" }
pipelines: { count: { compute: count } }
commands: [{ bindPipeline: count }, { bindDescriptorSets: { descriptorSets: [s] } }, { dispatch: 1 }]
outputs: { "{frame}.bin": b }
`;

function livingProcesses() {
  const rows = execFileSync("ps", ["-A", "-o", "pid=,ppid=,stat="], { encoding: "utf8" }).trim().split("\n");
  return rows
    .map((row) => row.trim().split(/\s+/))
    .flatMap(([pid, parent, state]) => (state.startsWith("Z") ? [] : { pid: Number(pid), parent: Number(parent) }));
}

export const childrenOf = (id) => livingProcesses().flatMap(({ pid, parent }) => (parent === id ? pid : []));
export const isAlive = (id) => livingProcesses().some(({ pid }) => pid === id);
