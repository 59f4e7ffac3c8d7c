// The directives that choose the language: `#version` and `#extension`.
import { closest } from "../../base/suggest.ts";
import { EXTENSIONS, hasMacro } from "../language/extensions.ts";
import type { Language } from "../language/language.ts";
import type { Report } from "../language/report.ts";
import type { Token } from "../language/token.ts";

const DESKTOP_VERSIONS = [140, 150, 330, 400, 410, 420, 430, 440, 450, 460];
const ES_VERSIONS = [310, 320];
const BEHAVIORS = ["require", "enable", "warn", "disable"];

export const VERSION_HELP = "begin it with `#version 450`";

/** After a mistake here the shader is read as version 4.50. */
export function readVersion(directive: Token, rest: readonly Token[], language: Language, report: Report): void {
  const [number, profile, extra] = rest;
  if (number?.kind !== "number") report.fail(number ?? directive, "#version needs a number", { help: VERSION_HELP });
  const version = Number(number.text);
  const es = profile?.text === "es";
  if (!(es ? ES_VERSIONS : DESKTOP_VERSIONS).includes(version)) {
    const help = ES_VERSIONS.includes(version)
      ? `write \`#version ${version} es\``
      : es || version === 100 || version === 300
        ? "Vulkan takes GLSL ES from 3.10 on: write `#version 310 es`, or `#version 450`"
        : "write `#version 450`";
    report.fail(number, `Vulkan has no GLSL of version ${number.text}${es ? " es" : ""}`, { help });
  }
  language.setVersion(version, es);
  if (profile && !es && profile.text !== "core") {
    report[profile.text === "compatibility" ? "warn" : "error"](profile, `Vulkan has no "${profile.text}" profile`, {
      help: "leave it out",
    });
  }
  if (extra) report.fail(extra, `unexpected "${extra.text}" after the version`);
}

export function readExtension(directive: Token, rest: readonly Token[], language: Language, report: Report): void {
  const [name, colon, behavior, extra] = rest;
  const help = `write \`#extension ${name?.text ?? "GL_NAME"} : require\`; the others are enable, warn and disable`;
  if (name?.kind !== "name") report.fail(name ?? directive, "#extension needs a name");
  if (colon?.text !== ":") report.fail(colon ?? name, 'expected ":" after the name of the extension', { help });
  if (!BEHAVIORS.includes(behavior?.text)) report.fail(behavior ?? colon, "expected what to do with it", { help });
  if (extra) report.error(extra, `unexpected "${extra.text}" at the end of #extension`);

  const enabled = behavior.text !== "disable";
  if (name.text === "all") {
    if (enabled && behavior.text !== "warn") report.fail(behavior, '"all" goes only with warn and disable');
    for (const each of EXTENSIONS) language.setExtension(each, enabled);
  } else if (name.text.startsWith("GL_") && EXTENSIONS.has(name.text.slice(3))) {
    language.setExtension(name.text.slice(3), enabled);
  } else if (enabled) {
    const near = closest(name.text.slice(3), EXTENSIONS);
    const help = near
      ? `did you mean "GL_${near}"?`
      : "a `glslangValidator` on PATH is used for the extensions that the built-in compiler lacks";
    const message = `the extension ${name.text} is not supported`;
    language.unknownExtensions.push(name);
    // A shader may require what it never uses, and older compilers knew these.
    const isExcused = report.isLenient && /^GL_(AMD|NVX?|INTEL|3DL|OES_EGL|EXT_YUV)_/.test(name.text);
    if (behavior.text === "require" && !isExcused) report.unsupported(name, message, { help });
    report.warn(name, message, { help });
  }
}

const STAGE_MACROS: Readonly<Record<string, string>> = {
  GL_VERTEX_SHADER: "vert",
  GL_TESSELLATION_CONTROL_SHADER: "tesc",
  GL_TESSELLATION_EVALUATION_SHADER: "tese",
  GL_GEOMETRY_SHADER: "geom",
  GL_FRAGMENT_SHADER: "frag",
  GL_COMPUTE_SHADER: "comp",
};

/** Whether a name that starts with `GL_` is a predefined macro. They are all 1. */
export function isLanguageMacro(name: string, language: Language): boolean {
  if (name === "GL_FRAGMENT_PRECISION_HIGH") return true;
  if (name === (language.es ? "GL_ES" : "GL_core_profile")) return true;
  return STAGE_MACROS[name] ? language.isIn(STAGE_MACROS[name]) : hasMacro(name.slice(3), language.es);
}
