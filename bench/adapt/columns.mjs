// The columns of the tables of adaptations.
import { fixed, whole } from '../report.mjs';

const megabytes = (bytes) => (bytes ? fixed(bytes / 1e6, 0) : undefined);
const NAMES = { case: (row) => row.case, program: (row) => row.program };
export const COSTS = {
  ...NAMES,
  seconds: (row) => fixed(row.seconds, 2),
  '/ Mmg': (row) => fixed(row.overMmg, 2),
  '/ first': (row) => fixed(row.overFirst, 2),
  'µs/cell': (row) => fixed(row.microsecondsPerCell, 1),
  'peak MB': (row) => megabytes(row.peakBytes),
  'B/cell': (row) => whole(row.peakBytesPerCell),
  cells: (row) => whole(row.cells),
  unit: (row) => fixed(row.unit, 1),
  qmin: (row) => fixed(row.qmin, 3),
  qmean: (row) => fixed(row.qmean, 3),
  q80: (row) => fixed(row.q80, 1),
};
export const TRAFFIC = {
  ...NAMES,
  hostSeconds: (row) => fixed(row.hostSeconds, 2),
  '/ Mmg': (row) => fixed(row.hostOverMmg, 2),
  dispatches: (row) => whole(row.dispatches),
  'read-backs': (row) => whole(row.readBacks),
  'MB up': (row) => megabytes(row.bytesUp),
  'MB down': (row) => megabytes(row.bytesDown),
  round: (row) => whole(row.medianRound),
  colour: (row) => whole(row.medianColour),
};
