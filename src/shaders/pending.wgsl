// Where work is pending between passes. The twin of `cpu/pending.ts`.

const SET_PENDING: u32 = 0;
const NOTE_AWAKE: u32 = 1;
const WAKE_NEIGHBOURS: u32 = 2;
const REST_WHERE_GOOD: u32 = 3;
const REST_DEFERRED: u32 = 4;
const RELEASE_SEEDS: u32 = 5;

@compute @workgroup_size(GROUP_SIZE)
fn pending(@builtin(global_invocation_id) id: vec3u) {
  if (threadOf(id) >= itemCount()) {
    return;
  }
  let vertex = i32(threadOf(id));
  var ball = ballOf(vertex);
  switch (settings.phase) {
    case SET_PENDING: {
      drop(vertex, ALL_WORK & ~settings.work);
      raise(vertex, settings.work);
    }
    case NOTE_AWAKE: {
      setScratch(vertex, u32(hasFlag(vertex, ALL_WORK)));
    }
    case WAKE_NEIGHBOURS: {
      if (scratchOf(vertex) != 0) {
        raiseAround(ball, ALL_WORK);
      }
    }
    case REST_WHERE_GOOD: {
      drop(vertex, select(SMOOTH, 0, ball.isPoor));
      raise(vertex, select(0, ALL_WORK, ball.isPoor));
    }
    case REST_DEFERRED: {
      drop(vertex, select(0, ALL_WORK, (flagsAround(ball) & IS_INTERFACE) != 0));
    }
    default: {
      if (hasFlag(vertex, IS_SEED)) {
        drop(vertex, IS_SEED);
        ball.freedom = WIDTH - 1;
        putBall(vertex, ball);
      }
    }
  }
}
