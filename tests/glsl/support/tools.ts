import { spawnSync } from "node:child_process";

/** Says so if a program that `.ci/run` installs is missing, as the tests that need it are then skipped. */
export function isInstalled(program) {
  const isThere = !spawnSync(program, ["--version"]).error;
  if (!isThere) console.warn(`${program} is not installed, so the comparisons with it are skipped`);
  return isThere;
}

/** The first rule of SPIR-V or of Vulkan that a module breaks. */
export function flawOf(words) {
  const input = new Uint8Array(words.buffer);
  const done = spawnSync("spirv-val", ["--target-env", "vulkan1.2", "--scalar-block-layout", "-"], { input });
  return done.status === 0 ? undefined : String(done.error ?? done.stderr);
}
