const vertex = (depth) => `{ stage: vertex, glsl: "#version 450\\nlayout(push_constant) uniform P { float pushed; };
    void main() { gl_Position = vec4(gl_VertexIndex % 2 * 4 - 1, gl_VertexIndex / 2 * 4 - 1, ${depth}, 1); }" }`;

const fragment = (
  color,
  before = "",
) => `{ stage: fragment, glsl: "#version 450\\n#extension GL_EXT_multiview : require\\n
    layout(push_constant) uniform P { float pushed; }; layout(location = 0) out vec4 color;
    void main() { ${before} color = ${color}; }" }`;

/** One pass whose draws each cover all of it. The push constant `pushed` is the draw's number. */
export const coveringScene = ({
  images,
  pass = "colorAttachments: [{ image: color }]",
  before = "",
  color = "vec4(1)",
  draws = 1,
}) => `images: ${images}
shaders:
  vs: ${vertex(0)}
  fs: ${fragment(color, before)}
pipelines: { cover: { vertex: vs, fragment: fs } }
commands:
  - beginRendering: { ${pass} }
  - bindPipeline: cover
  - repeat: { count: ${draws}, as: i, commands: [{ pushConstants: { values: { pushed: i } } }, { draw: 3 }] }
  - endRendering
`;

/** Three bars, each nearer and four columns narrower than the last, and then a draw behind them all. */
export const BARS_SCENE = `images:
  color: { format: r32g32b32a32_sfloat, extent: [16, 8] }
  depth: { format: d32_sfloat_s8_uint, extent: [16, 8] }
shaders:
  vs: ${vertex("0.5 - pushed / 8")}
  fs: ${fragment("vec4((pushed + 1) * 1000.5, -gl_FragCoord.x, 0, 1)")}
pipelines:
  bar:
    vertex: vs
    fragment: fs
    depthStencil:
      depthTestEnable: true
      depthWriteEnable: true
      stencilTestEnable: true
      front: &counting { compareOp: always, passOp: increment_and_clamp }
      back: *counting
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
      stencilAttachment: { image: depth, clearValue: 0, storeOp: dont_care }
  - bindPipeline: bar
  - beginDebugUtilsLabel: "</script><b>bars"
  - repeat:
      count: 3
      as: i
      commands:
        - setScissor: { scissors: [[4 * i, 0, 16 - 4 * i, 8]] }
        - pushConstants: { values: { pushed: i } }
        - draw: 3
  - endDebugUtilsLabel
  - setScissor: { scissors: [[0, 0, 16, 8]] }
  - pushConstants: { values: { pushed: -2 } }
  - draw: 3
  - endRendering
outputs: { color.png: color, depth.png: depth }
`;
