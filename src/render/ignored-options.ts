import type { Diagnostic } from "../base/diagnostic.ts";
import { suggest } from "../base/suggest.ts";

const RENDERER_OPTIONS = ["threads", "cache", "target"] as const;
const SCENE_OPTIONS = ["params", "out", "root", "timeoutSeconds", "strict", "profile", "sanitize"] as const;
const OPTIONS: readonly string[] = [...RENDERER_OPTIONS, ...SCENE_OPTIONS];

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

/** Makes it a type error to add an option to the library and not to the lists above. */
type Listed<Options> = object & {
  readonly [Key in keyof Options]: Key extends (typeof RENDERER_OPTIONS | typeof SCENE_OPTIONS)[number]
    ? unknown
    : never;
};

/** A warning for each key of a library call that has no effect. One object may serve both the renderer and the scene. */
export function ignoredOptions<A extends Listed<A>, B extends Listed<B>>(
  input: object,
  rendererOptions: A,
  sceneOptions: B,
): Diagnostic[] {
  const [ofRenderer, ofScene] = [given(rendererOptions), given(sceneOptions)];
  const ignored = [...new Set([...ofRenderer.keys(), ...ofScene.keys()])].flatMap((key) => {
    if (!OPTIONS.includes(key)) return warning(`unknown option "${key}"`, suggest(key, OPTIONS));
    const [wrong, right, place] = SCENE_OPTIONS.some((option) => option === key)
      ? [ofRenderer, ofScene, "render"]
      : [ofScene, ofRenderer, "createRenderer"];
    const isLost = wrong.has(key) && !right.has(key);
    return isLost ? warning(`the option "${key}" is ignored where it is given`, `give it to ${place}()`) : [];
  });
  return [...ignoredOfInput(input), ...ignored];
}
