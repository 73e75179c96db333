import { listAdapters } from 'cavitas/worker';
import { setUpBenchmark } from './benchmark/tab.js';
import { byId } from './dom.js';
import { setUpStatus } from './status.js';
import { setUpTabs, showTab } from './tabs.js';
import { setUpTheme } from './theme.js';
import { Display } from './viewer/display.js';
import { adapterName } from './words.js';
import { labelOptions } from './workbench/option-labels.js';
import { Workbench } from './workbench/workbench.js';

const query = new URLSearchParams(location.search);
const display = new Display();
const workbench = new Workbench(display);

labelOptions();
setUpStatus();
setUpTabs();
setUpTheme(() => display.redraw());
setUpBenchmark();

const backend = query.get('backend');
if (backend === 'gpu' || backend === 'cpu') byId<HTMLSelectElement>('backend').value = backend;
const isBenchmark = query.get('tab') === 'benchmark';
if (isBenchmark) showTab('benchmark');
void workbench.openExample(query.get('example') ?? (isBenchmark ? 'none' : 'aerofoil'));

const [adapter] = await listAdapters().catch(() => []);
byId('adapter').textContent = adapter ? `WebGPU: ${adapterName(adapter)}` : 'No WebGPU';
byId('no-webgpu').hidden = Boolean(adapter);
byId<HTMLOptionElement>('gpu-option').disabled = !adapter;
if (!adapter) byId<HTMLSelectElement>('backend').value = 'auto';
