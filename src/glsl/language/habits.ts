const VERTEX_INPUT = "declare a vertex input: `layout(location = 0) in vec4 name;`";
const FRAGMENT_OUTPUT = "declare an output and write that: `layout(location = 0) out vec4 color;`";
const VARYING = "pass the value on yourself: `layout(location = 0) out` in one stage, and `in` in the next";
const IN_BLOCK = "pass it in a uniform block or in push constants";

/** What people write by habit from OpenGL, WebGL, HLSL and C, and what Vulkan's GLSL has for it. */
const HABITS: readonly (readonly [pattern: RegExp, advice: string])[] = [
  [/^gl_(Vertex|Instance)ID$/, "Vulkan calls it gl_$1Index, and counts from the draw's first one"],
  [/^gl_Frag(Color|Data)$/, FRAGMENT_OUTPUT],
  [/^gl_FragDepthEXT$/, "write gl_FragDepth"],
  [/^gl_(Vertex|Normal|Color|SecondaryColor|FogCoord|MultiTexCoord\d)$/, VERTEX_INPUT],
  [/^gl_(TexCoord|(Front|Back)(Secondary)?Color|FogFragCoord)$/, VARYING],
  [/^gl_(\w+Matrix\w*|DepthRange|LightSource|(Front|Back)Material|Fog|NumSamples)$/, IN_BLOCK],
  [/^gl_ClipVertex$/, "write gl_ClipDistance"],
  [/^gl_LastFrag\w+$/, "read an input attachment with subpassLoad"],
  [/^ftransform$/, "multiply the position by a matrix from a uniform block"],
  [/^(?:texture|shadow)(?:[123]D|Cube)(?:Rect|Array)?((?:Proj)?(?:Lod|Grad)?)(?:EXT|ARB)?$/, "use texture$1"],
  [/^texelFetch(?:[123]D|Buffer)\w*$/, "use texelFetch"],
  [/^samplerExternalOES$/, "use sampler2D"],
  [/^(atomic_uint|atomicCounter\w*)$/, "Vulkan has no atomic counters: use atomicAdd on a uint in a buffer block"],
  [/^subroutine$/, "Vulkan has no subroutines: switch on a specialization constant"],
  [/^noise[1-4]$/, "Vulkan has no noise functions: write one, or sample a texture"],
  [/^i(Time|TimeDelta|Resolution|Mouse|Frame|Date)$/, `Shadertoy declares this for you; here, ${IN_BLOCK}`],
  [/^(?:float|half)([234])$/, "GLSL calls it vec$1"],
  [/^(?:float|half)([234]x[234])$/, "GLSL calls it mat$1, with the columns first"],
  [/^([iub])(?:nt|int|ool)([234])$/, "GLSL calls it $1vec$2"],
  [/^lerp$/, "GLSL calls it mix"],
  [/^frac$/, "GLSL calls it fract"],
  [/^fmod$/, "GLSL has mod, whose result takes the sign of the divisor"],
  [/^rsqrt$/, "GLSL calls it inversesqrt"],
  [/^atan2$/, "atan takes two arguments as well"],
  [/^dd([xy])$/, "GLSL calls it dFd$1"],
  [/^saturate$/, "write clamp(x, 0.0, 1.0)"],
  [/^mul$/, "multiply matrices and vectors with *"],
  [/^unsigned$/, "GLSL calls it uint"],
  [/^(static|inline)$/, "leave it out"],
  [/^(PI|M_PI)$/, "GLSL has no such constant: declare `const float $1 = 3.14159265359;`"],
];

/** The Vulkan spelling of a name that comes from another language. */
export function adviceFor(name: string): string | undefined {
  const habit = HABITS.find(([pattern]) => pattern.test(name));
  return habit && name.replace(...habit);
}
