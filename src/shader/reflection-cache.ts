import { contentHash } from "../base/content-hash.ts";
import { derivedCache } from "../base/disk-cache.ts";
import type { ShaderOptions } from "./create-shader.ts";
import type { Shader } from "./shader.ts";

type Unspecialized = Omit<ShaderOptions, "specialization">;

/** JSON repeats a type wherever it is used, which nested types can make exponential. */
const MOST_VALUES = 10_000;

const keyOf = ({ words, stage, entryPoint }: Unspecialized) => JSON.stringify([contentHash(words), stage, entryPoint]);

/** What `createShader` gave for these options before, without loading the SPIR-V reader. */
export function readReflectedShader(options: Unspecialized): Shader | undefined {
  const entry = derivedCache("reflections")?.read(keyOf(options));
  if (!entry) return undefined;
  const { name, words, at } = options;
  const facts = JSON.parse(new TextDecoder().decode(entry), (_, value) => (value?.map$ ? new Map(value.map$) : value));
  return { ...facts, name, words, at };
}

/** Passes over a shader that would not come back the same. */
export function writeReflectedShader(options: Unspecialized, { name, words, at, ...facts }: Shader): void {
  let values = 0;
  let isWhole = words[0] === options.words[0];
  const text = JSON.stringify(facts, (_, value) => {
    isWhole &&= ++values < MOST_VALUES && (typeof value !== "number" || Number.isFinite(value));
    return !isWhole ? undefined : value instanceof Map ? { map$: [...value] } : value;
  });
  if (isWhole) derivedCache("reflections")?.write(keyOf(options), new TextEncoder().encode(text));
}
