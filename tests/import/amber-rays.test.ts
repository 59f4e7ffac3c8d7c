import { test } from "node:test";
import { checkScript } from "./scripts.ts";

const shader = (stage, name, declarations, body) =>
  `SHADER ${stage} ${name} GLSL\n#version 460\n#extension GL_EXT_ray_tracing : require\n${declarations}\nvoid main() { ${body} }\nEND`;
const PAYLOAD = "layout(location = 0) rayPayloadInEXT int found;";

test("structures, groups, libraries and tables become a ray tracing pipeline", () =>
  checkScript(`#!amber
DEVICE_FEATURE BufferDeviceAddressFeatures.bufferDeviceAddress
DEVICE_EXTENSION VK_KHR_ray_tracing_pipeline
${shader(
  "ray_generation",
  "camera",
  `layout(binding = 0) uniform accelerationStructureEXT world; layout(binding = 1) buffer O { int o[]; };
   layout(location = 0) rayPayloadEXT int found;`,
  `traceRayEXT(world, 0, 1, 0, 0, 0, vec3(10 * gl_LaunchIDEXT.x, 0, 0), 0, vec3(0, 0, 1), 9, 0); o[gl_LaunchIDEXT.x] = found;`,
)}
${shader("miss", "sky", `${PAYLOAD} layout(constant_id = 0) const int SKY = 0;`, "found = SKY;")}
${shader("closest_hit", "surface", PAYLOAD, "found = gl_InstanceCustomIndexEXT + int(gl_HitTEXT);")}
${shader("any_hit", "hole", "", "ignoreIntersectionEXT;")}
${shader("intersection", "ball", "", "reportIntersectionEXT(4, 0);")}
ACCELERATION_STRUCTURE BOTTOM_LEVEL sheet
  GEOMETRY TRIANGLES
    FLAGS OPAQUE
    -1 -1 1  3 -1 1  -1 3 1
  END
END
ACCELERATION_STRUCTURE BOTTOM_LEVEL box
  GEOMETRY AABBS
    -1 -1 1 1 1 5
  END
END
ACCELERATION_STRUCTURE TOP_LEVEL world
  BOTTOM_LEVEL_INSTANCE sheet INDEX 100 END
  BOTTOM_LEVEL_INSTANCE sheet
    FLAGS
      FORCE_NO_OPAQUE
    END
    TRANSFORM 1 0 0 10  0 1 0 0  0 0 1 0 END
  END
  BOTTOM_LEVEL_INSTANCE box INDEX 0x10 OFFSET 1
    TRANSFORM 1 0 0 20  0 1 0 0  0 0 1 0 END
  END
  BOTTOM_LEVEL_INSTANCE sheet MASK 2
    TRANSFORM 1 0 0 30  0 1 0 0  0 0 1 0 END
  END
END
BUFFER o DATA_TYPE int32 SIZE 4 FILL 0
PIPELINE raytracing library
  FLAGS LIBRARY
  ATTACH sky SPECIALIZE 0 AS int32 -7
  SHADER_GROUP sky sky
END
PIPELINE raytracing p
  USE_LIBRARY library
  BIND ACCELERATION_STRUCTURE world DESCRIPTOR_SET 0 BINDING 0
  BIND BUFFER o AS storage DESCRIPTOR_SET 0 BINDING 1
  SHADER_GROUP camera camera
  SHADER_GROUP sheets hole surface
  SHADER_GROUP balls surface ball
  SHADER_BINDING_TABLE start
    camera
  END
  SHADER_BINDING_TABLE misses
    sky
  END
  SHADER_BINDING_TABLE hits
    sheets balls
  END
END
RUN p RAYGEN start MISS misses HIT hits 4 1 1
EXPECT o IDX 0 EQ 101 -7 20 -7
EXPECT o IDX 0 EQ 100 # fails`));
