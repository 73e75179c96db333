import { DARK, LIGHT } from './plot.js';

export const PAGE_STYLE = `
:root { color-scheme: light dark; --text: ${LIGHT.text}; --background: ${LIGHT.background};
  --muted: #586174; --rule: #d9dee6; --warning: #b3261e; }
@media (prefers-color-scheme: dark) {
  :root { --text: ${DARK.text}; --background: ${DARK.background};
    --muted: #9ca6b8; --rule: #333b49; --warning: #ff9489; }
}
body { max-width: 1100px; margin: 0 auto; padding: 16px 16px 48px; overflow-wrap: anywhere;
  font: 16px/1.5 system-ui, sans-serif; color: var(--text); background: var(--background); }
h1 { font-size: 1.6rem; line-height: 1.25; }
h2 { font-size: 1.25rem; margin: 2rem 0 0.5rem; }
h3 { font-size: 1rem; margin: 1.5rem 0 0.5rem; }
p, li { max-width: 80ch; white-space: pre-line; }
ul { padding-left: 1.25rem; }
figure { margin: 0; }
figcaption, .key { color: var(--muted); font-size: 0.875rem; }
img, svg { display: block; width: 100%; height: auto; }
img { box-sizing: border-box; margin-bottom: 4px; border: 1px solid var(--rule); }
.warning { color: var(--warning); font-size: 0.875rem; }
.table { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 8px; border-bottom: 1px solid var(--rule); text-align: right; white-space: nowrap; }
th:first-child { padding-left: 0; text-align: left; }
.pair { display: grid; gap: 16px; }
.wide { display: none; }
.narrow { max-width: 540px; }
@media (max-width: 759px) {
  table { font-size: 0.875rem; }
  th .warning { display: block; font-size: 0.75rem; }
}
@media (min-width: 760px) {
  .pair { grid-template-columns: 1fr 1fr; }
  .wide { display: block; }
  .wide + .narrow { display: none; }
}
`;
