// The script of the thread behind `cavitas/worker/cad`.
import * as cad from '../../cad.js';
import { serve } from './serve.js';

const JOBS = { ...cad };

export type CadJobs = typeof JOBS;

serve(JOBS, ['adaptOnCad', 'meshCad', 'pack', 'remesh']);
