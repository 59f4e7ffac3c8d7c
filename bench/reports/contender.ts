import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../src/base/errors.ts";
import type { TargetChoice } from "../../src/runtime/target-names.ts";
import type { Params } from "../compile-file.ts";

export interface Timing {
  readonly rounds: number;
  readonly warmupSeconds: number;
  readonly seconds: number;
}

export interface Workload {
  readonly scene: string;
  readonly params: Params;
}

/** What Rastrum and the replayer both print. */
interface Printed {
  readonly results: readonly {
    readonly frameMs: { readonly median: number };
    readonly stageMs?: Readonly<Record<string, number>>;
  }[];
  readonly peakMemoryBytes?: number;
}

export const fromRoot = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Runs a program to its end, and gives what it printed. */
export function run(program: string, args: readonly string[]): string {
  const { status, signal, stdout, stderr, error } = spawnSync(program, args, { encoding: "utf8" });
  if (status === 0) return stdout;
  const reason = error?.message ?? (stderr.trim() || `it ended with ${signal ?? status}`);
  throw new InputError(`${basename(program)} failed: ${reason}`);
}

export function temporaryFolder(): Disposable & { readonly path: string } {
  const path = mkdtempSync(join(tmpdir(), "rastrum-bench-"));
  return { path, [Symbol.dispose]: () => rmSync(path, { recursive: true }) };
}

const RASTRUM = "src/main.ts";
const RUNTIME_ARGUMENTS = { bun: [], deno: ["run", "-A"] };
export type Runtime = keyof typeof RUNTIME_ARGUMENTS;

/** What goes before a script. */
export const runtimeCommand = (runtime: Runtime): string[] => [
  fromRoot(`node_modules/.bin/${runtime}`),
  ...RUNTIME_ARGUMENTS[runtime],
];

const commandFor = (runtime: Runtime, script: string) => [...runtimeCommand(runtime), fromRoot(script)];

export const rastrumCommand = (runtime: Runtime): string[] => commandFor(runtime, RASTRUM);

/** Something that renders scenes, each time in a process of its own. */
export class Contender {
  readonly name: string;
  readonly #runtime: Runtime;
  readonly #script: string;
  readonly #flags: readonly string[];

  private constructor(name: string, runtime: Runtime, script: string, flags: readonly string[]) {
    this.name = name;
    this.#runtime = runtime;
    this.#script = script;
    this.#flags = flags;
  }

  static rastrum(runtime: Runtime, flags: readonly string[] = []): Contender {
    return new Contender(runtime, runtime, RASTRUM, flags);
  }

  static onTarget(runtime: Runtime, target: TargetChoice): Contender {
    return new Contender(target === "auto" ? runtime : `${runtime}-${target}`, runtime, RASTRUM, ["--target", target]);
  }

  static driver(driver: string): Contender {
    return new Contender(basename(driver, ".json"), "deno", "bench/on-driver.ts", ["--driver", driver]);
  }

  /** Gives what was printed, which for a driver is its name and version. */
  render(workload: Workload, folder: string): string {
    return this.#run("render", workload, ["--out", folder]).trim();
  }

  measure(workload: Workload, { warmupSeconds, seconds }: Timing) {
    const flags = [
      "--warmup",
      `${warmupSeconds}`,
      "--time",
      `${seconds}`,
      ...(this.#script === RASTRUM ? ["--json"] : []),
    ];
    const printed: Printed = JSON.parse(this.#run("bench", workload, flags));
    const [{ frameMs, stageMs = {} }] = printed.results;
    return { frameMs: frameMs.median, stageMs, peakBytes: printed.peakMemoryBytes ?? Number.NaN };
  }

  #run(command: string, { scene, params }: Workload, flags: readonly string[]): string {
    const overrides = params.flatMap(([name, value]) => ["--set", `${name}=${value}`]);
    const [program, ...args] = commandFor(this.#runtime, this.#script);
    return run(program, [...args, command, scene, ...overrides, ...this.#flags, ...flags]);
  }
}
