// The script of a thread that adapts parts of a mesh.
import { adaptPart } from '../../engine/parts/adapt-part.js';
import { serve } from './serve.js';

serve({ adaptPart });
