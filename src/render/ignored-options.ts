import type { Diagnostic } from "../base/diagnostic.ts";
import { suggest } from "../base/suggest.ts";
import type { RendererOptions, RenderOptions } from "./library.ts";

const keysOf = <Options>(keys: Record<keyof Options, true>) => Object.keys(keys);

const OF_RENDERER = keysOf<RendererOptions>({ threads: true, cache: true, target: true });
const OF_SCENE = keysOf<RenderOptions>({
  params: true,
  out: true,
  root: true,
  timeoutSeconds: true,
  strict: true,
  profile: true,
});
const OPTIONS = [...OF_RENDERER, ...OF_SCENE];

const warning = (message: string, help?: string): Diagnostic => ({ severity: "warning", message, help });
const given = (options: object) => new Map(Object.entries(options).filter(([, value]) => value !== undefined));

function ignoredOfInput(input: object): Diagnostic[] {
  const keys = [...given(input).keys()];
  const used = "file" in input ? ["file"] : ["text" in input ? "text" : "scene", "path"];
  return keys
    .filter((key) => !used.includes(key))
    .map((key) => {
      const help = OPTIONS.includes(key) ? "options go in the second argument" : suggest(key, used);
      return warning(`the input's "${key}" is ignored beside "${used[0]}"`, help);
    });
}

/** A warning for each key of a library call that has no effect. One object may serve both the renderer and the scene. */
export function ignoredOptions(input: object, rendererOptions: object, sceneOptions: object): Diagnostic[] {
  const [ofRenderer, ofScene] = [given(rendererOptions), given(sceneOptions)];
  const ignored = [...new Set([...ofRenderer.keys(), ...ofScene.keys()])].flatMap((key) => {
    if (!OPTIONS.includes(key)) return warning(`unknown option "${key}"`, suggest(key, OPTIONS));
    const [wrong, right, place] = OF_SCENE.includes(key)
      ? [ofRenderer, ofScene, "render"]
      : [ofScene, ofRenderer, "createRenderer"];
    const isLost = wrong.has(key) && !right.has(key);
    return isLost ? warning(`the option "${key}" is ignored where it is given`, `give it to ${place}()`) : [];
  });
  return [...ignoredOfInput(input), ...ignored];
}
