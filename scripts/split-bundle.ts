// Bun's time to load a script grows with its size, whether or not the code runs, and it splits no CommonJS. So the
// source is cut in two here: `bundle.cjs` has what a plain render runs, and `rest.cjs` all that stays behind `import()`.
import { readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { packagePath } from "../src/base/installation.ts";

const ENTRY = packagePath("src/bundle.ts");
const FIRST_COMMAND = packagePath("src/cli/commands/render.ts");

const transpiler = new Bun.Transpiler({ loader: "ts" });
/** The same on every machine. */
const nameOf = (path: string) => JSON.stringify(relative(packagePath("."), path).replaceAll("\\", "/"));

function importsOf(path: string, ...kinds: readonly Bun.ImportKind[]): string[] {
  const { imports } = transpiler.scan(readFileSync(path, "utf8"));
  const own = imports.filter((each) => each.path.startsWith(".") && kinds.includes(each.kind));
  return own.map((each) => resolve(dirname(path), each.path));
}

function reachedFrom(starts: readonly string[], next: (path: string) => readonly string[]): Set<string> {
  const reached = new Set(starts);
  for (const path of reached) for (const target of next(path)) reached.add(target);
  return reached;
}

/** Gives the bundler other text for some modules. */
function rewriting(rewrite: (path: string, text: string) => string): Bun.BunPlugin {
  return {
    name: "split",
    setup: (build) =>
      void build.onLoad({ filter: /\.ts$/ }, ({ path }) => ({ contents: rewrite(path, readFileSync(path, "utf8")) })),
  };
}

/** The plugins that make each of the two scripts from `src/bundle.ts`. No module is in both, so each has one state. */
export async function splitBundle(): Promise<{ first: Bun.BunPlugin; rest: Bun.BunPlugin }> {
  const early = reachedFrom([ENTRY, FIRST_COMMAND], (path) => importsOf(path, "import-statement"));
  const needs = (path: string) => importsOf(path, "import-statement", "dynamic-import");
  const isLate = (path: string) => !early.has(path);
  const doors = new Set([...early].flatMap(needs).filter(isLate));
  const late = reachedFrom([...doors], (path) => needs(path).filter(isLate));
  const shared = new Map<string, string[]>();
  for (const path of [...late].flatMap(needs)) if (early.has(path)) shared.set(path, Object.keys(await import(path)));

  const lendings = [...shared].map(([path, names], i) => ({
    take: `import { ${names.map((name) => `${name} as lent${i}_${name}`)} } from ${JSON.stringify(path)};`,
    give: `${nameOf(path)}: () => ({ ${names.map((name) => `${name}: lent${i}_${name}`)} })`,
  }));
  const lend = `${lendings.map(({ take }) => take).join("\n")}\nexport const lent = { ${lendings.map(({ give }) => give)} };`;
  const first = rewriting((path, text) => {
    const rerouted = text.replace(/(?<!typeof )import\("(\.[^"]+)"\)/g, (whole, name) => {
      const target = resolve(dirname(path), name);
      return doors.has(target) ? `require("./rest.cjs").doors[${nameOf(target)}]()` : whole;
    });
    return path === ENTRY ? rerouted + lend : rerouted;
  });

  const openings = [...doors].map((path) => `${nameOf(path)}: () => import(${JSON.stringify(path)})`);
  const rest = rewriting((path, text) => {
    if (path === ENTRY) return `export const doors = { ${openings} };`;
    const names = shared.get(path);
    return names ? `export const { ${names} } = require("./bundle.cjs").lent[${nameOf(path)}]();` : text;
  });
  return { first, rest };
}
