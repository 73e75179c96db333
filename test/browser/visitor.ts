// Works the built workbench as a visitor would.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import type { Browser, Page } from 'puppeteer-core';
import { expect, onTestFinished } from 'vitest';
import { isDrawn, pixelsOf, watchedPage } from '../support/browser.js';
import { scratchFolder } from '../support/scratch.js';

/** These limits only catch a hang. */
export const PATIENCE = { timeout: 120_000 };

/** Chromium silently drops a page's eleventh download in one second. */
const MILLISECONDS_BETWEEN_DOWNLOADS = 110;

export class Visitor {
  readonly requests: string[] = [];

  private constructor(
    readonly page: Page,
    readonly complaints: string[],
    private readonly folder: string,
  ) {
    page.on('request', (request) => this.requests.push(request.url()));
  }

  static async arrive(browser: Browser) {
    const { page, complaints } = await watchedPage(browser);
    const downloadPath = scratchFolder();
    const session = await browser.target().createCDPSession();
    onTestFinished(async () => void (browser.connected && (await session.detach())));
    await session.send('Browser.setDownloadBehavior', { behavior: 'allow', downloadPath });
    await page.setViewport({ width: 1100, height: 620 });
    return new Visitor(page, complaints, downloadPath);
  }

  /** Waits for the job to end, and gives the page's state. */
  async outcome() {
    await this.page.waitForSelector('body:not([data-state=working])', PATIENCE);
    return this.state();
  }

  state() {
    return this.page.evaluate(() => document.body.dataset.state);
  }

  async expectDone() {
    expect([await this.outcome(), await this.error()]).toEqual(['done', '']);
  }

  /** The job has ended well, there is a picture, and the console is clean. */
  async expectMesh() {
    await this.expectDone();
    expect(await isDrawn(this.page, '.pane')).toBe(true);
    expect(this.complaints).toEqual([]);
  }

  async error() {
    return (await this.page.$('#error:not([hidden])')) ? this.text('#error-text') : '';
  }

  text(selector: string) {
    return this.page.$eval(selector, (found) => (found as HTMLElement).innerText);
  }

  async pick(files: Record<string, Uint8Array | string>, button: 'open' | 'attach' = 'open') {
    const folder = scratchFolder();
    for (const [name, contents] of Object.entries(files))
      writeFileSync(join(folder, name), contents);
    const [chooser] = await Promise.all([
      this.page.waitForFileChooser(),
      this.page.click(`#${button}`),
    ]);
    await chooser.accept(Object.keys(files).map((name) => join(folder, name)));
  }

  drop(name: string, contents: Uint8Array) {
    return this.page.evaluate(
      (called, bytes) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(bytes)], called));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
      },
      name,
      [...contents],
    );
  }

  /** Sets controls by their ids. */
  async set(values: Record<string, string | number>) {
    for (const [id, value] of Object.entries(values)) {
      const hasTaken = await this.page.$eval(
        `#${id}`,
        (control, text) => {
          Object.assign(control, { value: text }).dispatchEvent(
            new Event('change', { bubbles: true }),
          );
          return (control as HTMLInputElement).value === text;
        },
        String(value),
      );
      expect(hasTaken, `${id} takes ${value}`).toBe(true);
    }
  }

  async adapt(values: Record<string, string | number>) {
    await this.set(values);
    await this.page.click('#adapt');
    await this.expectMesh();
  }

  async download(format: string, name: string) {
    await this.set({ format });
    await pause(MILLISECONDS_BETWEEN_DOWNLOADS);
    await this.page.click('#download');
    await this.expectDone();
    return this.saved(name);
  }

  async saved(name: string) {
    const path = join(this.folder, name);
    await expect.poll(() => existsSync(path), { timeout: 30_000 }).toBe(true);
    const bytes = readFileSync(path);
    rmSync(path);
    return bytes;
  }

  picture() {
    return pixelsOf(this.page, '.pane');
  }

  /** Does something, and waits for the picture to change. */
  async pictureAfter(action: () => Promise<unknown>) {
    const before = await this.picture();
    await action();
    let after = before;
    const change = async () => differenceOf(before, (after = await this.picture()));
    await expect.poll(change, { timeout: 60_000 }).toBeGreaterThan(0.005);
    return after;
  }
}

type Picture = Awaited<ReturnType<Visitor['picture']>>;

/** The share of pixels that differ plainly, once the second picture is moved left by `shift`. */
export function differenceOf(first: Picture, second: Picture, shift = 0, levels = 12) {
  let [compared, unlike] = [0, 0];
  first.pixels.forEach((pixel, at) => {
    if ((at % first.width) + shift >= first.width) return;
    const gapAt = (bit: number) =>
      Math.abs(((pixel >> bit) & 255) - ((second.pixels[at + shift] >> bit) & 255));
    compared++;
    if (Math.max(gapAt(0), gapAt(8), gapAt(16)) > levels) unlike++;
  });
  return unlike / compared;
}
