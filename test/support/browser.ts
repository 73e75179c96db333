import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Browser, BrowserContext, Page } from 'puppeteer-core';
import { preview } from 'vite';
import { onTestFinished } from 'vitest';
import { launchChromium } from './chromium.js';

/**
 * A page that closes when the test ends. `complaints` collects uncaught errors and the console's
 * errors and warnings, where WebGPU reports failed validation, from the page and its workers.
 */
export async function watchedPage(browser: Browser | BrowserContext) {
  const page = await browser.newPage();
  onTestFinished(async () => void (page.browser().connected && (await page.close())));
  const complaints: string[] = [];
  page.on('pageerror', (error) => complaints.push(String(error)));
  page.on('console', (message) => {
    if (['error', 'warn'].includes(message.type())) complaints.push(message.text());
  });
  return { page, complaints };
}

/** Opens an empty page on loopback, which can import `script` as /script.js and fetch `files`. */
export async function openPage(script: string, files: Record<string, Uint8Array> = {}) {
  const server = createServer(({ url = '' }, response) => {
    if (Object.hasOwn(files, url)) return void response.end(files[url]);
    const isScript = url === '/script.js';
    response.setHeader('Content-Type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`);
    response.end(isScript ? script : '<!doctype html><title>Cavitas</title>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const browser = await launchChromium();
  onTestFinished(() => browser.close());

  const { page, complaints } = await watchedPage(browser);
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  return { page, complaints };
}

/** Serves a folder's files on loopback, with no headers but those of any static host. */
export async function serveFolder(
  folder: string,
  base = '/',
  headers: Record<string, string> = {},
) {
  const server = await preview({
    configFile: false,
    appType: 'mpa',
    base,
    build: { outDir: folder },
    preview: { host: '127.0.0.1', port: 0, headers },
  });
  return { url: server.resolvedUrls!.local[0], close: () => server.close() };
}

/** The pixels that the visitor sees in the middle of an element, as 0xbbggrr, by rows. */
export async function pixelsOf(page: Page, selector: string, share = 0.7) {
  const { x, y, width, height } = (await (await page.$(selector))!.boundingBox())!;
  const [wide, high] = [width, height].map((side) => 2 * Math.round((share * side) / 2));
  const [left, top] = [x + (width - wide) / 2, y + (height - high) / 2].map(Math.round);
  const clip = { x: left, y: top, width: wide, height: high };
  const png = await page.screenshot({ clip, encoding: 'base64', captureBeyondViewport: false });
  const pixels = await page.evaluate(async (encoded) => {
    const bytes = Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0));
    const image = await createImageBitmap(new Blob([bytes]));
    const canvas = new OffscreenCanvas(image.width, image.height);
    const context = canvas.getContext('2d', { willReadFrequently: true })!;
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    return Array.from(new Uint32Array(data.buffer), (pixel) => pixel & 0xffffff);
  }, png);
  return { pixels, width: wide };
}

/** Whether an element shows a picture. A flat fill is none, even with some words on it. */
export async function isDrawn(page: Page, selector: string) {
  const { pixels } = await pixelsOf(page, selector);
  const counts = new Map<number, number>();
  for (const pixel of pixels) counts.set(pixel, (counts.get(pixel) ?? 0) + 1);
  const commonest = [...counts.values()].reduce((most, count) => Math.max(most, count));
  return counts.size > 8 && commonest < 0.9 * pixels.length;
}
