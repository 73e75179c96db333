import type { Readings } from '../../cpu/measure.js';
import { COLLAPSE } from '../../cpu/vertices.js';
import { Window } from '../../cpu/window.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { IntList } from '../../math/int-list.js';
import type { Session } from '../session.js';
import { DeviceMesh } from './device-mesh.js';
import { LINKING } from './kernels.js';
import { readingsOf } from './measure.js';
import { isSkewed } from './row-codec.js';

/** The flag of the vertices that a window is measured for. Any kind of work will do. */
const IS_OWN = COLLAPSE;

/**
 * Measures the host's mesh on the device, a window at a time if it is too large. Null if f32 cannot
 * judge all of it.
 */
export async function measureOnDevice(
  session: Session,
  mesh: WorkMesh,
): Promise<Readings[] | null> {
  const { count } = mesh.vertices;
  for (let vertex = 0; vertex < count; vertex++) if (isSkewed(mesh.vertices, vertex)) return null;
  const device = new DeviceMesh(session, mesh);
  const mostEntries = session.mostWords / 16;
  const isWhole = Math.max(mesh.topology.simplexSlots, 4 * count) < 2 * mostEntries;
  const all = new IntList();
  for (let vertex = 0; vertex < count && !isWhole; vertex++) all.push(vertex);
  const found: Readings[] = [];
  try {
    for (let first = 0; first < count;) {
      const window = isWhole ? null : new Window(mesh, all.view().subarray(first), mostEntries);
      device.upload(window?.mesh ?? mesh, (row, vertex) => {
        const flags = device.codec.flagsOf(row) & ~IS_OWN;
        device.codec.setFlags(row, flags | ((window?.owns(vertex) ?? true) ? IS_OWN : 0));
      });
      await device.prepare(['measure', ...LINKING]);
      device.link();
      const readings = await readingsOf(device, IS_OWN);
      if (readings.isPartial) return null;
      found.push(readings);
      first += window?.ownCount ?? count;
    }
    return found;
  } finally {
    device.commands.dispose();
  }
}
