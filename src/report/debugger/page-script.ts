import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { transform } from "sucrase";
import { packagePath } from "../../base/installation.ts";

const ENTRY = "src/report/debugger/page/main.ts";

const LOADER = `const loaded = {};
function require(path) {
  if (!loaded[path]) MODULES[path](loaded[path] = {});
  return loaded[path];
}`;

/**
 * The page's modules as one script. It is made from the source that the package carries, since Node has no bundler and
 * a checkout needs no build.
 */
export function pageScript(): string {
  const paths = new Set([ENTRY]);
  const modules: string[] = [];
  for (const path of paths) {
    const source = readFileSync(packagePath(path), "utf8");
    const { code } = transform(source, { transforms: ["typescript", "imports"], disableESTransforms: true });
    const linked = code.replace(/\brequire\('([^']+)'\)/g, (_, name: string) => {
      const target = posix.join(posix.dirname(path), name);
      paths.add(target);
      return `require("${target}")`;
    });
    modules.push(`"${path}"(exports) {${linked}}`);
  }
  // A parser of HTML turns CRLF into LF, after which the script's hash would not be the one that the page allows.
  return `const MODULES = {\n${modules.join(",\n")}};\n${LOADER}\nrequire("${ENTRY}");`.replace(/\r\n?/g, "\n");
}
