import { acquireDevice } from '../../gpu/device.js';
import { adaptPart } from './adapt-part.js';
import { localExecutor, type ExecutorFactory } from './executor.js';

/** Adapts one part after another on this thread, and on one device. */
export const IN_TURN: ExecutorFactory = {
  isRemote: false,
  leastParts: 1,
  async open({ functions: metric, signal, backend, device }) {
    const acquired = await acquireDevice({ backend, device });
    const own = { backend: acquired ? backend : 'cpu', device: acquired?.device };
    const options = { metric, signal, ...own };
    return localExecutor([(partInput) => adaptPart(partInput, options)], () => acquired?.release());
  },
};
