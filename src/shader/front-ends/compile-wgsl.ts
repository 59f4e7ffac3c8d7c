import { InputError, UnsupportedError } from "../../base/errors.ts";
import { position } from "../../base/position.ts";
import { readCachedShader, writeCachedShader } from "./shader-cache.ts";
import type { ShaderSource } from "./shader-source.ts";

/** Part of every cache key. It must match package.json. */
export const NAGA_VERSION = "30.1.0";

// A scene's viewports, projections and winding are Vulkan's whatever the language, so the position is not flipped.
// `debug` keeps the names by which a scene sets the members of a block.
const FLAGS = { adjustCoordinateSpace: false, debug: true };

/** Compiles every entry point of a WGSL module into one SPIR-V module. */
export async function compileWgsl(source: ShaderSource, code: string, cache: boolean): Promise<Uint32Array> {
  const key = `naga-wasm ${NAGA_VERSION} ${JSON.stringify(FLAGS)}\n${code}`;
  const cached = readCachedShader(key, cache);
  if (cached) return cached;
  const { NagaError, translate } = await import("naga-wasm");
  try {
    const words = translate({ from: "wgsl", source: code, to: "spirv", options: { flags: FLAGS } });
    writeCachedShader(key, words, cache);
    return words;
  } catch (error) {
    if (error instanceof NagaError && error.message.startsWith("overrides")) throw overrideFailure(code, source);
    if (error instanceof NagaError) throw nagaFailure(error.message, error.formatted, source);
    throw new InputError("the WGSL compiler failed on this shader", { at: source.at });
  }
}

function overrideFailure(code: string, source: ShaderSource): InputError {
  const { line, column } = position({
    source: { path: "", text: code },
    offset: Math.max(code.search(/\boverride\s+\w+\s*[:=]/), 0),
  });
  return new UnsupportedError("`override` is not supported", {
    at: source.locate(line, column),
    help: "declare it as a `const`",
  });
}

/** naga draws an excerpt with labels under it. Its place and its words are kept. */
function nagaFailure(message: string, formatted: string, source: ShaderSource): InputError {
  const place = /┌─ .*:(\d+):(\d+)$/m.exec(formatted);
  const remarks = [...formatted.matchAll(/^[\s│]*(?:[\^-][\^\- ]*|=(?: note:)?) (.+)$/gm)].map(([, text]) => text);
  return new InputError(message, {
    at: place ? source.locate(Number(place[1]), Number(place[2])) : source.at,
    notes: remarks.filter((text) => text !== message && !text.startsWith("naga::")).map((text) => ({ message: text })),
  });
}
