# Broken on purpose: see ../debugging.md. It should reverse a row of numbers, by way of shared memory.
buffers:
  row: { u32: [1, 2, 3, 4] }
shaders:
  reverse:
    stage: compute
    glsl: |
      #version 450
      layout(local_size_x = 4) in;
      layout(binding = 0) buffer Row { uint row[]; };
      shared uint copy[4];
      void main() {
        uint i = gl_LocalInvocationIndex;
        copy[i] = row[i];
        row[i] = copy[3 - i];
      }
pipelines:
  reverse: { compute: reverse }
commands:
  - bindPipeline: reverse
  - pushDescriptorSet: { writes: { 0: { buffer: row } } }
  - dispatch: 1
expect:
  - { buffer: row, u32: [4, 3, 2, 1] }
