import { fileURLToPath } from "node:url";
import { DiskCache } from "../../base/disk-cache.ts";
import { fingerprintFiles } from "../../base/fingerprint-files.ts";
import type { GeneratedKernel } from "../../kernels/generators.ts";
import { HOST_ENGINE } from "../../shader/lower/host-engine.ts";

/** All that the generators may import. */
export const GENERATOR_FOLDERS = ["base", "kernels", "shader", "vulkan", "wasm"];

const SIZES_BYTES = 16;

/** Generated kernels on disk, good for one engine and one version of the generators. */
export class KernelCache {
  readonly #disk = new DiskCache("kernels");
  readonly #version: string;

  /** Undefined unless it is certain which generators this process has loaded or will load. */
  static open(): KernelCache | undefined {
    const folders = GENERATOR_FOLDERS.map((name) => new URL(`../../${name}`, import.meta.url));
    if (folders[0].protocol !== "file:") return undefined;
    const fingerprint = fingerprintFiles(
      folders.map((url) => fileURLToPath(url)),
      Date.now() - 1000 * process.uptime(),
    );
    return fingerprint ? new KernelCache(`${fingerprint} ${HOST_ENGINE}`) : undefined;
  }

  private constructor(version: string) {
    this.#version = version;
  }

  read(key: string): GeneratedKernel | undefined {
    const entry = this.#disk.read(`${this.#version} ${key}`);
    if (!entry) return undefined;
    const [scratchBytes, frameBytes] = new Float64Array(entry.buffer, 0, 2);
    return { bytes: entry.subarray(SIZES_BYTES), scratchBytes, frameBytes };
  }

  write(key: string, { bytes, scratchBytes, frameBytes }: GeneratedKernel): void {
    this.#disk.write(`${this.#version} ${key}`, Float64Array.of(scratchBytes, frameBytes), bytes);
  }
}
