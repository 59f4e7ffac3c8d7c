import { Replay } from "../../bench/replay/replay.ts";
import { unpack } from "../../src/commands/draw-run.ts";
import { readTexel } from "../../src/vulkan/texel.ts";
import { compile, sharedDevice } from "../support/render-scene.ts";

/** The stored values of every texel, one after another. */
function valuesOf({ format, width, height, bytes }) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return Array.from({ length: width * height }, (_, i) => readTexel(format, view, i * format.bytes)).flat();
}

const biased = ({ sampler, ...rest }, bias) => ({
  ...rest,
  sampler: sampler && { ...sampler, mipLodBias: sampler.mipLodBias + bias },
});

function nudged(commands, right, down, lodBias) {
  return commands.map((operation) => {
    if (operation.kind !== "draw") return operation;
    const viewports = operation.values.viewports.map((each) => ({ ...each, x: each.x + right, y: each.y + down }));
    const values = { ...operation.values, viewports };
    const descriptors = operation.descriptors.map((binding) => ({
      ...binding,
      elements: binding.elements.map((element) => biased(element, lodBias)),
    }));
    return { ...operation, values, descriptors };
  });
}

/**
 * Renders a trial on Rastrum and on a driver, and describes the first value that is out of tolerance, if any is.
 *
 * A trial has a `scene`, and `checks` of `{ image, aspect?, layer?, tolerance(wanted, channel), rim? }`, which leave out that
 * many pixels round the image.
 *
 * Vulkan lets a position be off by a sub-pixel step, which can flip a sample at an edge. So a trial may give a `slack`
 * in pixels: the driver then draws it shifted by that much in each direction too, and ours must lie within the range of
 * those results. `lodSlack` does the same for levels of detail.
 */
export async function disagreement(driver, { scene, checks, slack, lodSlack }) {
  const program = await compile(scene);
  const commands = [...unpack(program.record(0))];
  const planes = checks.map(({ image, aspect = "color", layer = 0 }) => {
    return { image: program.images.get(image), aspect, mipLevel: 0, baseArrayLayer: layer, layerCount: 1 };
  });

  using replay = new Replay(driver, program);
  const within = (most) => (most ? [0, -most, most] : [0]);
  const nudges = within(slack).flatMap((x) => within(slack).flatMap((y) => within(lodSlack).map((lod) => [x, y, lod])));
  const references = nudges.map((nudge) => {
    replay.record(nudged(commands, ...nudge))();
    return planes.map((plane) => valuesOf(replay.readPlane(plane)));
  });

  const session = (await sharedDevice({ threads: 2 })).open(program);
  session.link(program.setup).run();
  session.link(commands).run({ timeoutSeconds: 60 });

  for (const [index, { image, tolerance, rim = 0 }] of checks.entries()) {
    const texels = session.readPlane(planes[index]);
    const channels = texels.format.channels.length;
    const faults = valuesOf(texels).flatMap((found, i) => {
      const [x, y] = [Math.floor(i / channels) % texels.width, Math.floor(i / channels / texels.width)];
      if (Math.min(x, y, texels.width - 1 - x, texels.height - 1 - y) < rim) return [];
      const wanted = references.map((reference) => reference[index][i]);
      const [low, high] = [Math.min(...wanted), Math.max(...wanted)];
      const allowed = tolerance(wanted[0], i % channels);
      if (Object.is(found, wanted[0]) || (found >= low - allowed && found <= high + allowed)) return [];
      return `channel ${i % channels} at ${x},${y} is ${found}, not within ${allowed} of ${low} to ${high}`;
    });
    if (faults.length > 0) return `${faults.length} values of "${image}" (${texels.format.name}) differ: ${faults[0]}`;
  }
  return undefined;
}
