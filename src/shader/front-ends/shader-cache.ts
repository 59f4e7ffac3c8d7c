import { DiskCache } from "../../base/disk-cache.ts";

const REMEMBERED_ENTRIES = 256;

const disk = new DiskCache("shaders");
const remembered = new Map<string, Uint32Array>();

/** The SPIR-V stored under a key that names the compiler, its version, its options and the source. */
export function readCachedShader(key: string, onDisk: boolean): Uint32Array | undefined {
  const stored = onDisk && !remembered.has(key) ? disk.read(key) : undefined;
  const words = stored ? new Uint32Array(stored.buffer) : remembered.get(key);
  if (words) remember(key, words);
  return words;
}

/** Stores a result. A disk that refuses it costs only the next compile. */
export function writeCachedShader(key: string, words: Uint32Array, onDisk: boolean): void {
  remember(key, words);
  if (onDisk) disk.write(key, words);
}

function remember(key: string, words: Uint32Array): void {
  remembered.delete(key);
  remembered.set(key, words);
  if (remembered.size <= REMEMBERED_ENTRIES) return;
  const [oldest] = remembered.keys();
  remembered.delete(oldest);
}
