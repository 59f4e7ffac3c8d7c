import type { Model } from "../assets/load-model.ts";
import { Draws, type Purpose } from "./draws.ts";
import { type Conventions, paramsText } from "./params.ts";
import { type Shape, splitSettings } from "./settings.ts";
import { SHADERS } from "./shaders.ts";
import { isUncolored, surfacesOf } from "./surfaces.ts";
import { indented, scalar } from "./yaml-text.ts";

interface SceneTextOptions extends Conventions {
  /** The model's path from the scene's folder. */
  readonly file: string;
  /** What the outputs' names begin with. */
  readonly stem: string;
  readonly settings: ReadonlyMap<string, string>;
}

const SURVEY_IMAGES = `normals: { format: r8g8b8a8_unorm, extent: [width, height] }
distances: { format: r16_unorm, extent: [width, height] }
surveyDepth: { format: d32_sfloat, extent: [width, height] }`;

const SURVEY_PASS = `
- beginDebugUtilsLabel: depth and normals
- beginRendering:
    colorAttachments: [{ image: normals, clearValue: [0.5, 0.5, 0.5, 0] }, { image: distances, clearValue: 1 }]
    depthAttachment: { image: surveyDepth, clearValue: 1, storeOp: dont_care }
- executeCommands: survey
- endRendering
- endDebugUtilsLabel`;

const COMMANDS = `- bindVertexBuffers: [model.position, model.normal, model.uv, model.color]
- bindIndexBuffer: model.indices
- bindDescriptorSets: { descriptorSets: [studio] }
- updateBuffer: { dstBuffer: views, f32: [camera, keyLight] }

# Lights spiral down over the whole sky. They stay where they are, so their shadows are made in the first frame only.
- beginDebugUtilsLabel: sky shadows
- repeat:
    count: skyLights * (1 - min(frame, 1))
    as: i
    commands:
      - updateBuffer:
          dstBuffer: views
          dstOffset: 64 * (2 + i)
          f32: lamp * lookAt([0, 0, 0], [0, 2 * i + 1 - skyLights, -sqrt((2 * i + 1) * (2 * skyLights - 2 * i - 1))], [0, 1, 0]) * rotateY(2.39996 * i)
      - beginRendering: { depthAttachment: { image: skyShadows, layer: i, clearValue: 1 } }
      - pushConstants: { offset: 40, u32: 2 + i }
      - executeCommands: cast
      - endRendering
- repeat:
    count: 1 - min(frame, 1)
    commands:
      - beginRendering: { colorAttachments: [floorShadows] }
      - bindPipeline: floor
      - draw: 3
      - endRendering
- endDebugUtilsLabel

- beginDebugUtilsLabel: key shadow
- beginRendering: { depthAttachment: { image: keyShadow, clearValue: 1 } }
- pushConstants: { offset: 40, u32: 1 }
- executeCommands: cast
- endRendering
- endDebugUtilsLabel

- beginDebugUtilsLabel: model
- beginRendering:
    colorAttachments: [{ image: samples, clearValue: [0, 0, 0, 0], resolveImage: layer, storeOp: dont_care }]
    depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
- pushConstants: { offset: 40, u32: 0 }
- executeCommands: shade
- endRendering
- endDebugUtilsLabel

- beginDebugUtilsLabel: background
- beginRendering: { colorAttachments: [{ image: color, loadOp: dont_care }] }
- bindPipeline: finish
- draw: 3
- endRendering
- endDebugUtilsLabel`;

function outputs({ turntable, fps, depth, normals }: Shape, stem: string): string {
  const output = (suffix: string, image: string) =>
    fps > 0
      ? `${scalar(`${stem}${suffix}.png`)}: { image: ${image}, framesPerSecond: ${fps} }`
      : `${scalar(`${stem}${suffix}${turntable > 0 ? "-{frame}" : ""}.png`)}: ${image}`;
  return indented(2, [
    output("", "color"),
    depth && output("-depth", "distances"),
    normals && output("-normals", "normals"),
  ]);
}

const entries = (section: ReadonlyMap<string, string>) => [...section].map(([name, body]) => `${name}:${body}`);

/** The scene that shows a model, as YAML for people to edit. Its mesh is named `model`. */
export function sceneText(model: Model, options: SceneTextOptions): string {
  const { file, stem, srgbColors } = options;
  const { shape, params } = splitSettings(options.settings);
  const isSurveyed = shape.depth || shape.normals;
  const draws = new Draws(surfacesOf(model), srgbColors || isUncolored(model));
  const purposes: Purpose[] = isSurveyed ? ["cast", "shade", "survey"] : ["cast", "shade"];
  const commandBuffers = purposes.map((purpose) => draws.commandBuffer(purpose));
  const pointCount = model.parts.reduce((sum, part) => sum + (part.topology === "point" ? part.indexCount : 0), 0);
  const texture = (i: number) =>
    `texture${i}: { file: { mesh: model, texture: ${i} }, format: r8g8b8a8_srgb, mipLevels: all }`;
  const shaders = Object.entries(SHADERS)
    .filter(([name]) => name !== "survey" || [...draws.pipelines.values()].some((body) => body.includes(": survey")))
    .map(([name, { stage, glsl }]) => `${name}:\n  stage: ${stage}\n  glsl: |\n${indented(4, [glsl])}`);
  // In a path, a brace would begin the name of a param.
  const hasBrace = file.includes("{");

  return `# A model in a studio: a key light, a sky of many dim lights, and a floor that shows only their shadow.
params:
${paramsText(shape, params, options, pointCount)}${hasBrace ? '\n  brace: "{"' : ""}
${shape.turntable > 0 ? "\nframes: turntable\n" : ""}
meshes:
  model: { file: ${scalar(file.replaceAll("{", "{brace}"))}, normalize: true, materials: true }

outputs:
${outputs(shape, stem)}

buffers:
  views: { size: 66 * 64 }
  studio:
    block: place.Studio
    values:
      pose: pose
      fromClip: inverse(camera)
      turn: turn
      background: background
      eye: ["eye[0]", "eye[1]", "eye[2]"]
      floorLevel: -(abs(pose) * halfExtent)[1]
      floorShadow: shadow
      exposure: exposure
      pointSize: pointSize
      skyLights: skyLights
      shadowTaps: 12

images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  layer: { format: r8g8b8a8_srgb, extent: [width, height] } # the model alone, premultiplied
  samples: { format: r8g8b8a8_srgb, extent: [width, height], samples: samples }
  depth: { format: d32_sfloat, extent: [width, height], samples: samples }
  keyShadow: { format: d32_sfloat, extent: [768, 768] }
  skyShadows: { format: d32_sfloat, extent: [128, 128], arrayLayers: skyLights }
  floorShadows: { format: r16_unorm, extent: [64, 64] }
  white: { extent: [1, 1], data: { u8: [255, 255, 255, 255] } }
${indented(2, [isSurveyed && SURVEY_IMAGES, ...Array.from(model.pictures, (_, i) => texture(i)), ""])}
samplers:
  clamp: &clamp { magFilter: linear, minFilter: linear, addressModeU: clamp_to_edge, addressModeV: clamp_to_edge }
  compare: { <<: *clamp, compareEnable: true, compareOp: less_or_equal }
${indented(2, [...entries(draws.samplers), ""])}
descriptorSets:
  studio:
    0: { buffer: studio }
    1: { buffer: views }
    2: { image: skyShadows, sampler: compare }
    3: { image: keyShadow, sampler: compare }
    4: { image: floorShadows, sampler: clamp }
    5: { image: layer, sampler: clamp }
${indented(2, entries(draws.descriptorSets))}

pipelines:
${indented(2, entries(draws.pipelines))}
  floor: { vertex: screen, fragment: floor }
  finish: { vertex: screen, fragment: finish }

commandBuffers:
${indented(2, commandBuffers)}

commands:
${indented(2, [COMMANDS, isSurveyed && SURVEY_PASS])}

shaders:
${indented(2, shaders)}
`;
}
