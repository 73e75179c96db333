import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import puppeteer from 'puppeteer-core';
import { onTestFinished } from 'vitest';
import { browserLocation } from './chromium.js';

const FLAGS = [
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
  '--disable-component-update',
  '--disable-quic',
  // The bundled Chromium has no sandbox helper, and none runs as root. It opens only our own page.
  ...(process.env.CHROME_PATH && process.getuid?.() !== 0 ? [] : ['--no-sandbox']),
];

/**
 * Opens an empty page on loopback, which can import `script` as /script.js and fetch `files`.
 * `complaints` collects uncaught errors and the console's errors and warnings, where WebGPU reports
 * failed validation.
 */
export async function openPage(script: string, files: Record<string, Uint8Array> = {}) {
  const server = createServer(({ url = '' }, response) => {
    if (Object.hasOwn(files, url)) return void response.end(files[url]);
    const isScript = url === '/script.js';
    response.setHeader('Content-Type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`);
    response.end(isScript ? script : '<!doctype html><title>Cavitas</title>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const browser = await puppeteer.launch({ ...browserLocation(), args: FLAGS });
  onTestFinished(() => browser.close());

  const page = await browser.newPage();
  const complaints: string[] = [];
  page.on('pageerror', (error) => complaints.push(String(error)));
  page.on('console', (message) => {
    if (['error', 'warn'].includes(message.type())) complaints.push(message.text());
  });
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  return { page, complaints };
}
