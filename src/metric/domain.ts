import type { Compute } from '../gpu/compute-context.js';
import type { Binding } from '../kernel/classify/classification.js';
import type { Background } from '../mesh/background.js';
import type { Mesh } from '../mesh/mesh.js';

/** What a metric is worked out on. */
export interface Site {
  /** The mended simplices, with their fields. */
  mesh: Mesh;
  /** The rest of a mixed mesh. */
  layers: Mesh | null;
  background: Background;
  compute: Compute;
  /** Called only for a metric that needs the geometry. */
  bind(): Promise<Binding>;
  bounds: { hmin?: number; hmax?: number; gradation?: number };
  /** Whether the metric is wanted at the nodes alone, for a file. */
  isNodal?: boolean;
  notes: string[];
}
