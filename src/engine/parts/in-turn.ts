import { acquireDevice } from '../../gpu/device.js';
import { adaptPart } from './adapt-part.js';
import { localWorkshop, type Runner } from './executor.js';

/** Adapts one part after another on this thread, and on one device. */
export const IN_TURN: Runner = {
  isRemote: false,
  leastParts: 1,
  async open({ functions: metric, signal, backend, device }) {
    const acquired = await acquireDevice({ backend, device });
    const options = {
      metric,
      signal,
      backend: acquired ? backend : 'cpu',
      device: acquired?.device,
    };
    return localWorkshop([(consignment) => adaptPart(consignment, options)], () =>
      acquired?.release(),
    );
  },
};
