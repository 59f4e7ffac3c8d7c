import { InputError } from "../../base/errors.ts";
import type { Geometry, ModelFile } from "../mesh/geometry.ts";
import { pointCloud } from "../mesh/geometry.ts";
import { type Material, PLAIN_MATERIAL } from "../mesh/mesh.ts";
import { readCompanion, unlessUnreadable } from "../mesh/read-companion.ts";
import { TextScanner } from "../mesh/text-scanner.ts";
import { PlyBody } from "./ply-body.ts";
import { readPlyFaces } from "./ply-faces.ts";
import { type Element, readPlyHeader } from "./ply-header.ts";
import { readPlyVertices } from "./ply-vertices.ts";

/** Reads PLY as text or in either byte order. */
export function loadPly(model: ModelFile): Geometry {
  const text = new TextScanner(model.path, model.bytes);
  const header = readPlyHeader(text);
  const { elements } = header;
  const vertexElement = elements.find(({ name }) => name === "vertex");
  const faceElement = elements.find(({ name, count }) => (name === "face" || name === "tristrips") && count > 0);
  if (!vertexElement) throw new InputError(`${model.path} has no vertices`);
  if (!faceElement && !model.materials) {
    throw new InputError(`${model.path} has no faces: it is a point cloud`, { help: "load it with materials: true" });
  }
  if (model.materials && elements.some(({ name, count }) => name === "edge" && count > 0)) {
    model.warnings.push({ severity: "warning", message: `${model.path} is drawn without its "edge" records` });
  }

  // Records have no fixed size, so an element is reached by reading all those before it.
  const body = new PlyBody(text, header);
  const dataStart = text.at;
  const seek = (from: number, to: Element) => {
    for (const element of elements.slice(from, elements.indexOf(to))) {
      body.forEachRecord(element, () => {
        for (const property of element.properties) body.skip(property);
      });
    }
  };
  seek(0, vertexElement);
  const vertices = readPlyVertices(body, vertexElement);
  if (!faceElement) {
    const [normal, color] = [vertices.normal, vertices.color].map((values) => values && { values });
    return pointCloud({ position: { values: vertices.position }, normal, color });
  }
  const facesComeFirst = elements.indexOf(faceElement) < elements.indexOf(vertexElement);
  if (facesComeFirst) text.at = dataStart;
  seek(facesComeFirst ? 0 : elements.indexOf(vertexElement) + 1, faceElement);
  const geometry = readPlyFaces(model, body, faceElement, vertices);

  const material = model.materials && geometry.uv ? texturedMaterial(model, header.textures) : PLAIN_MATERIAL;
  return {
    ...geometry,
    parts: [{ firstIndex: 0, indexCount: geometry.indices.length, topology: "triangle", material }],
  };
}

function texturedMaterial(model: ModelFile, names: readonly string[]): Material {
  if (names.length === 0) return PLAIN_MATERIAL;
  const bytes = unlessUnreadable(model, `the texture ${names[0]}`, () => {
    if (names.length > 1) throw new InputError("a PLY file with several textures is not supported");
    return readCompanion(model, model.path, names[0]).bytes;
  });
  if (!bytes) return PLAIN_MATERIAL;
  return {
    ...PLAIN_MATERIAL,
    texture: { name: names[0], bytes, addressModeU: "repeat", addressModeV: "repeat", magFilter: "linear" },
  };
}
