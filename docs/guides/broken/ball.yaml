# Broken on purpose: see ../debugging.md. It should show a ball that is lit from the upper left.
images:
  color: { extent: [128, 128] }
shaders:
  cover:
    stage: vertex
    glsl: |
      #version 450
      layout(location = 0) out vec2 place;
      void main() {
        place = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4 - 1;
        gl_Position = vec4(place, 0, 1);
      }
  shade:
    stage: fragment
    glsl: |
      #version 450
      layout(location = 0) in vec2 place;
      layout(location = 0) out vec4 color;
      const vec3 toLight = vec3(-0.48, -0.6, 0.64);
      void main() {
        if (length(place) > 1) discard;
        vec3 normal = vec3(place, sqrt(1 - dot(place, place)));
        float diffuse = max(dot(normal, toLight), 0);
        float light = 0.1 + 9 / 10 * diffuse;
        color = vec4(light * vec3(1, 0.5, 0.1), 1);
      }
pipelines:
  ball: { vertex: cover, fragment: shade }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
  - bindPipeline: ball
  - draw: 3
  - endRendering
outputs:
  ball.png: color
expect:
  # Where the ball faces the light, it has its full colour.
  - { image: color, rect: [33, 25, 1, 1], equals: [1, 0.5, 0.1], tolerance: 0.01 }
