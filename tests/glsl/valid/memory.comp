#version 460
#pragma use_vulkan_memory_model
#extension GL_KHR_memory_scope_semantics : require
#extension GL_EXT_buffer_reference2 : require
#extension GL_EXT_buffer_reference_uvec2 : require
#extension GL_EXT_scalar_block_layout : require
#extension GL_EXT_shader_explicit_arithmetic_types : require
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_EXT_null_initializer : require
#extension GL_EXT_control_flow_attributes : require
#extension GL_EXT_debug_printf : require

layout(local_size_x_id = 0, local_size_y = 2) in;
layout(constant_id = 1) const int8_t STEP = int8_t(3);
const uvec2 SIZE = gl_WorkGroupSize.xy * uint(STEP) + 1;
shared float tile[SIZE.x][SIZE.y] = {};

layout(buffer_reference) buffer Node;
struct Link { Node to; bool isLast; };
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer Node { Link next; f16vec3 weight; layout(row_major) mat2x3 m; };
layout(push_constant) uniform Push { uvec2 first; uint8_t count; };
layout(binding = 0) devicecoherent buffer Sums { float values[]; } sums[];
layout(binding = 1, r32ui) workgroupcoherent uniform uimage2D counts;
layout(binding = 2) uniform texture2D textures[];
layout(binding = 3) uniform sampler linear;

float follow(restrict Node node, inout Link link) {
  link = node.next;
  return node[1].weight.y + node.m[1][count];
}

void main() {
  uint i = gl_LocalInvocationIndex;
  Link link = Link(Node(first), false);
  [[dont_unroll]] while (!link.isLast) tile[i][0] += follow(link.to, link);
  controlBarrier(gl_ScopeWorkgroup, gl_ScopeWorkgroup, gl_StorageSemanticsShared, gl_SemanticsAcquireRelease);
  sums[nonuniformEXT(i)].values[sums[0].values.length() - 1] = tile[0][0];
  imageStore(counts, ivec2(i), imageLoad(counts, ivec2(0)) + imageAtomicAdd(counts, ivec2(1), 1));
  vec4 texel = texture(sampler2D(textures[nonuniformEXT(i)], linear), i > 1 ? vec2(follow(link.to, link)) : vec2(0));
  debugPrintfEXT("%v4f\n", texel);
}
