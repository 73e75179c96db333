// Contours across a centre line are given branch by branch, each in order.
import { clamp, leastBy, radians } from '../../math/numbers.js';
import { heightAbove, intoPlane } from '../../math/polygon.js';
import {
  angleBetween,
  distance3,
  dot3,
  plusScaled,
  scale,
  subtract,
  unit,
  type Vector,
} from '../../math/vector.js';
import {
  areCoplanar,
  contourCrossingFault,
  contourFault,
  contourWithPoints,
  facing,
  meetingOf,
  type Contour,
} from './contour.js';
import { Tree } from './tree.js';

/** The next contour of a branch lies within this angle of both normals. */
const WIDEST_STEP = radians(70);
/** A branch that leaves at a wider angle than this, or is narrower than that share, is a side branch. */
const [WIDEST_FORK, NARROWEST_FORK] = [radians(65), 0.7];
/** A side branch starts on its host's centre line, and there has at most this share of its radius. */
const BURIED_SHARE = 0.7;
/** A branch starts within this many radii of the one that it leaves, and a step of its own. */
const FURTHEST_START = 4;

export function treeOfRuns(contours: Contour[], notes: string[]): Tree {
  const runs = runsOf(contours);
  const treeOf = (run: Contour[]): Tree => joinRun(new Tree(), run);
  // The trunk is the run that starts from no other, and it flows the way that they leave it.
  const gaps = runs.map((run) =>
    Math.min(...runs.map((other) => (other === run ? Infinity : gapOf(treeOf(other), run)))),
  );
  const isApart = (run: Contour[], k: number): boolean =>
    gaps[k] >= Math.max(...gaps) - run[0].radius;
  const [first] = runs.splice(runs.findIndex(isApart), 1);
  const leans = runs
    .toSorted((one, other) => gapOf(treeOf(first), one) - gapOf(treeOf(first), other))
    .map((run) => {
      const [start] = leaving(treeOf(first), run);
      const { from, to } = footOn(treeOf(first), start.centre);
      return dot3(start.normal, unit(plusScaled(from.normal, 1, to.normal)));
    });
  const trunk = leans[0] < -0.3 ? reversed(first) : first;
  const tree = treeOf(trunk);
  const tips = [trunk.at(-1)!];
  while (runs.length > 0) {
    const [run] = runs.sort((one, other) => gapOf(tree, one) - gapOf(tree, other)).splice(0, 1);
    const branch = leaving(tree, run);
    attachBranch(tree, branch, tips, notes);
    tips.push(branch.at(-1)!);
  }
  return tree;
}

function reversed(run: Contour[]): Contour[] {
  return run.map((one) => facing(one, scale(one.normal, -1))).reverse();
}

function gapTo(tree: Tree, { centre }: Contour): number {
  return distance3(footOn(tree, centre).foot, centre);
}

function gapOf(tree: Tree, run: Contour[]): number {
  return Math.min(gapTo(tree, run[0]), gapTo(tree, run.at(-1)!));
}

/** A run, from its end that is nearer to the tree. */
function leaving(tree: Tree, run: Contour[]): Contour[] {
  return gapTo(tree, run.at(-1)!) < gapTo(tree, run[0]) ? reversed(run) : run;
}

function stepOf(from: Contour, to: Contour): Vector {
  return subtract(to.centre, from.centre);
}

function runsOf(contours: Contour[]): Contour[][] {
  const runs: Contour[][] = [];
  contours.forEach((contour, k) => {
    const run = runs.at(-1);
    if (run && goesOn(run, contour, contours[k + 1])) {
      const step = stepOf(run.at(-1)!, contour);
      if (run.length === 1) run[0] = facing(run[0], step);
      run.push(facing(contour, step));
    } else {
      runs.push([contour]);
    }
  });
  for (const [alone] of runs.filter(({ length }) => length === 1)) {
    for (const other of contours) {
      const place = other.number !== alone.number && meetingOf(other, alone);
      if (place) throw contourCrossingFault(other, alone, place);
    }
    throw contourFault(
      `contour ${alone.number} follows on from neither of its neighbours. Give each branch in order, with two contours or more.`,
    );
  }
  return runs;
}

function goesOn(run: Contour[], contour: Contour, next?: Contour): boolean {
  const last = run.at(-1)!;
  const step = stepOf(last, contour);
  const isAlong = (normal: Vector): boolean =>
    Math.abs(dot3(unit(step), normal)) > Math.cos(WIDEST_STEP);
  if (distance3(last.centre, contour.centre) < 1e-3 * last.radius) return false;
  if (areCoplanar(last, contour) || !isAlong(last.normal) || !isAlong(contour.normal)) return false;
  // A jump to another branch's start goes backward, or is followed by a turn back.
  const turnsBack =
    next &&
    dot3(facing(contour, step).normal, stepOf(contour, next)) < 0 &&
    distance3(contour.centre, next.centre) < distance3(last.centre, contour.centre) / 2 &&
    run.length > 1 &&
    distance3(last.centre, contour.centre) > 2 * distance3(run.at(-2)!.centre, last.centre);
  return run.length === 1 || (dot3(step, last.normal) > 0 && !turnsBack);
}

function joinRun(tree: Tree, run: Contour[]): Tree {
  run.slice(1).forEach((contour, k) => tree.join(run[k], contour));
  return tree;
}

/** The point of a tree's centre lines that is nearest to a place, and the link that it is on. */
function footOn(
  tree: Tree,
  place: Vector,
): { from: Contour; to: Contour; foot: Vector; radius: number } {
  const closest = tree.contours.flatMap((from) =>
    tree.after(from).map((to) => {
      const step = stepOf(from, to);
      const share = clamp(dot3(subtract(place, from.centre), step) / dot3(step, step), 0, 1);
      const radius = from.radius + share * (to.radius - from.radius);
      return { from, to, foot: plusScaled(from.centre, share, step), radius };
    }),
  );
  return leastBy(closest, ({ foot }) => distance3(foot, place));
}

function attachBranch(tree: Tree, run: Contour[], tips: Contour[], notes: string[]): void {
  // A branch may repeat the trunk's contours, as a whole path from the inlet does.
  const isWithin = (contour: Contour): boolean => {
    const { from, to } = footOn(tree, contour.centre);
    if (!(gapTo(tree, contour) < 0.2 * contour.radius)) return false;
    return Math.abs(dot3(contour.normal, unit(stepOf(from, to)))) > 0.99;
  };
  while (run.length > 2 && isWithin(run[0]) && isWithin(run[1])) run.shift();
  const [first, second] = run;
  const reach =
    FURTHEST_START * footOn(tree, first.centre).radius + distance3(first.centre, second.centre);
  if (gapTo(tree, first) > reach) return void joinRun(tree, run);

  // Where its own centre line, drawn backward, comes nearest to the host's.
  const host = Array.from({ length: 41 }, (_, k) =>
    plusScaled(first.centre, (-k * reach) / 40, first.normal),
  )
    .map((place) => ({ place, ...footOn(tree, place) }))
    .reduce((best, one) =>
      distance3(one.foot, one.place) < distance3(best.foot, best.place) - 1e-9 * reach ? one : best,
    );
  const tip = tips.find(({ centre, radius }) => distance3(host.foot, centre) < radius);
  const angle = Math.min(
    ...[host.from, host.to].map(({ normal }) => angleBetween(first.normal, normal)),
  );
  const isPeer = [host.from, host.to, ...tree.after(host.to)].some(
    ({ radius }) => first.radius > NARROWEST_FORK * radius,
  );
  if (tip || (angle < WIDEST_FORK && isPeer)) {
    const isPast = heightAbove(host.to, host.foot) > -0.25 * host.radius;
    joinRun(tree, run).join(tip ?? (isPast ? host.to : host.from), first);
    return;
  }

  const isInside = (contour: Contour): boolean => gapTo(tree, contour) < 0.5 * host.radius;
  const outer = run.filter((contour, k) => k === run.length - 1 || !isInside(contour));
  if (outer.length < run.length)
    notes.push(
      `the branch from contour ${first.number} starts within another, and was joined to it`,
    );
  const [next] = outer;
  const extent = Math.max(...next.flat.map((point) => Math.hypot(...point)));
  const share = Math.min(1, (BURIED_SHARE * host.radius) / extent);
  const centre = plusScaled(next.centre, heightAbove(next, host.foot), next.normal);
  const root = Math.hypot(...intoPlane(next, host.foot)) < 0.2 * host.radius ? centre : host.foot;
  const shrunk = next.points.map((point) => plusScaled(root, share, subtract(point, next.centre)));
  const start = contourWithPoints(first.number, shrunk);
  tree.buried.add(start);
  joinRun(tree, [start, ...outer]);
}

/** Leaves out the contours at each fork that run into the parent or another branch. */
export function clearForks(tree: Tree, notes: string[]): void {
  const dropped: number[] = [];
  const pathFrom = (contour: Contour): Contour[] =>
    tree.branches.find(([first]) => first === contour) ?? [contour];
  for (const parent of tree.contours) {
    if (!tree.contours.includes(parent) || tree.after(parent).length < 2) continue;
    const clashes = (child: Contour): Contour | undefined => {
      if (heightAbove(parent, child.centre) < 1e-3 * parent.radius || meetingOf(parent, child))
        return parent;
      const siblings = tree.after(parent).filter((sibling) => sibling !== child);
      const isReached = (other: Contour): boolean =>
        tree.before(other)[0] === parent && reachesInto(child, parent, other);
      return siblings
        .flatMap(pathFrom)
        .find((other) => meetingOf(child, other) || isReached(other));
    };
    for (;;) {
      const blocked = tree.after(parent).filter(clashes);
      if (blocked.length === 0) break;
      const child = leastBy(blocked, ({ centre }) => distance3(centre, parent.centre));
      const other = clashes(child)!;
      if (tree.after(child).length === 0)
        throw contourCrossingFault(child, other, meetingOf(child, other) ?? child.centre);
      dropped.push(child.number);
      tree.remove(child);
    }
  }
  if (dropped.length > 0)
    notes.push(
      `left out contours ${dropped.sort((a, b) => a - b).join(', ')}, which run into another branch at a fork`,
    );
}

/** Whether a contour passes its sibling's side of the plane that parts their two ways from a fork. */
function reachesInto(child: Contour, parent: Contour, sibling: Contour): boolean {
  const across = unit(subtract(unit(stepOf(parent, sibling)), unit(stepOf(parent, child))));
  const offsets = (contour: Contour): number[] =>
    contour.points.map((point) => dot3(point, across));
  return Math.max(...offsets(child)) > Math.min(...offsets(sibling));
}
