import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { PNG } from "pngjs";

/** Runs `use` with a temporary folder that holds some files, given by their names. */
export async function inWorkspace(files, use) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "rastrum-test-")));
  const path = (name) => join(folder, name);
  const write = (name, contents) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), contents);
  };
  for (const [name, contents] of Object.entries(files)) write(name, contents);
  try {
    return await use({
      folder,
      path,
      write,
      text: (name) => readFileSync(path(name), "utf8"),
      list: (name) => readdirSync(path(name)).sort(),
      /** Decoded by another library than ours: always RGBA, in the file's depth. */
      png: (name) => PNG.sync.read(readFileSync(path(name)), { skipRescale: true }),
    });
  } finally {
    // A child process may still be writing as it ends.
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** A PNG file of one colour. */
export function solidPng(width, height, rgba) {
  const png = new PNG({ width, height });
  return PNG.sync.write(Object.assign(png, { data: png.data.fill(Buffer.from(rgba)) }));
}

/** A scene that needs no shader: it clears the 4×2 image `color` to the param `tint`, on line 4. `rest` starts on line 6. */
export function clearScene(rest = "outputs: { a.png: color }") {
  return `params: { tint: [1, 0.2, 0, 1] }
images: { color: { extent: [4, 2] } }
commands:
  - beginRendering: { colorAttachments: [{ image: color, clearValue: tint }] }
  - endRendering
${rest}
`;
}
