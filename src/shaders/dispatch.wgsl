// What a kernel of `gpu/program.ts` is told of its dispatch.

struct Dispatch {
  first: u32,
  end: u32,
  numbers: vec4f,
}

@group(0) @binding(0) var<uniform> dispatch: Dispatch;
