// Each is compiled once, however many trials use it.
import { fragment, vertex } from "../support/render-scene.ts";

/** Takes a position and a colour, which its primitive gets unchanged. */
export const flatVertex = (prefix = "") =>
  vertex(`
    layout(location = 0) in vec4 position;
    layout(location = 1) in ${prefix}vec4 color;
    layout(location = 0) flat out ${prefix}vec4 vColor;
    void main() { gl_Position = position; vColor = color; }`);

export const flatFragment = (body = "", prefix = "", declarations = "") =>
  fragment(`
    layout(location = 0) flat in ${prefix}vec4 vColor;
    layout(location = 0) out ${prefix}vec4 result;
    ${declarations}
    void main() { result = vColor; ${body} }`);
