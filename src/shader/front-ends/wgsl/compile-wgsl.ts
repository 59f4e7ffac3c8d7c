import { readCachedShader, writeCachedShader } from "../shader-cache.ts";
import type { CompiledShader, CompileOptions, ShaderSource } from "../shader-source.ts";

/** Part of every cache key. It must match package.json. */
export const NAGA_VERSION = "30.1.0";

// A scene's viewports, projections and winding are Vulkan's whatever the language, so the position is not flipped.
// `debug` keeps the names by which a scene sets the members of a block.
const FLAGS = { adjustCoordinateSpace: false, debug: true };

/** Compiles every entry point of a WGSL module into one SPIR-V module. */
export async function compileWgsl(
  source: ShaderSource,
  code: string,
  { cache = true, positions = false }: CompileOptions,
): Promise<CompiledShader> {
  const keyOf = (text: string) => `naga-wasm ${NAGA_VERSION} ${JSON.stringify(FLAGS)}\n${text}`;
  const cached = !positions && readCachedShader(keyOf(code), cache);
  if (cached) return { words: cached, warnings: [] };
  const [{ translate }, { WgslModule }] = await Promise.all([import("naga-wasm"), import("./wgsl-module.ts")]);
  const module = new WgslModule(source, code, (text) => {
    const known = readCachedShader(keyOf(text), cache);
    const words = known ?? translate({ from: "wgsl", source: text, to: "spirv", options: { flags: FLAGS } });
    if (!known) writeCachedShader(keyOf(text), words, cache);
    return words;
  });
  if (!positions) return module.compile();
  module.wantsPositions = true;
  return { ...module.compile(), origin: { ofLine: (_, line, column) => source.locate(line, column) } };
}
