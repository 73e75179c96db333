// The script of a thread that adapts or refines parts of a mesh.
import { adaptPart } from '../../engine/parts/adapt-part.js';
import { refinePart } from '../../jobs/refine/parts/refine-part.js';
import { serve } from './serve.js';

serve({ adaptPart, refinePart });
