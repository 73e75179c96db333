import { byId } from '../dom.js';
import { channelsOf } from '../scene/palettes.js';
import type { Scene } from '../scene/scene.js';
import { showError } from '../status.js';
import { Camera } from './camera.js';
import { coalesced } from './coalesced.js';
import { CpuPainter } from './cpu-painter.js';
import { listenForGestures } from './gestures.js';
import { showAxes, showRuler } from './overlays.js';
import type { Frame, Painter } from './painter.js';
import { depthAtMiddle } from './pick.js';

const RADIANS_PER_PIXEL = 0.008;
/** Closer than this, the camera turns about the surface in view and not about the model. */
const CLOSE_UP = 2;
/** The target is put on the surface again after a zoom by this factor. */
const RETARGET_ZOOM = 4;

/** One or two panes that show scenes through one camera. */
export class Viewer {
  readonly camera = new Camera();
  /** Dragging pans a planar mesh, where it would turn any other. */
  isPlanar = false;
  hasEdges = true;
  private readonly panes = [...byId('panes').querySelectorAll<HTMLElement>('.pane')];
  private painters = this.hirePainters();
  private scenes: Scene[] = [];
  private palette = new Uint8Array(0);
  private retargetedAt = 1;
  private readonly paint = coalesced(() => this.paintNow());

  constructor() {
    const resizes = new ResizeObserver(() => this.redraw());
    for (const pane of this.panes) {
      resizes.observe(pane);
      this.listenTo(pane);
    }
  }

  /** Resolves when they are drawn. */
  async show(scenes: Scene[], captions: string[], palette: Uint8Array<ArrayBuffer>): Promise<void> {
    const painters = await this.painters;
    scenes.forEach((scene, k) => painters[k].setScene(scene, palette));
    [this.scenes, this.palette] = [scenes, palette];
    this.panes.forEach((pane, k) => {
      pane.hidden = k >= scenes.length;
      pane.querySelector('.caption')!.textContent = captions[k] ?? '';
    });
    await this.paint();
  }

  redraw(): void {
    this.paint().catch(showError);
  }

  private async paintNow(): Promise<void> {
    const painters = await this.painters;
    const drawn = this.scenes.map((_, k) => {
      const frame = this.frameFor(this.panes[k], painters[k]);
      if (!frame) return;
      showAxes(frame.rotation, this.isPlanar);
      showRuler(frame.pixelSize * frame.pixelRatio);
      return painters[k].draw(frame);
    });
    await Promise.all(drawn);
  }

  /** None for a pane that is out of sight. */
  private frameFor(pane: HTMLElement, { mostPixelRatio }: Painter): Frame | undefined {
    const pixelRatio = Math.min(devicePixelRatio, mostPixelRatio);
    const [width, height] = [pane.clientWidth, pane.clientHeight].map((side) =>
      Math.round(side * pixelRatio),
    );
    if (width === 0 || height === 0) return undefined;
    const style = getComputedStyle(pane);
    const [background, plain, edge, mark] = ['canvas', 'cell', 'edge', 'mark'].map((name) =>
      channelsOf(hexOf(style.getPropertyValue(`--${name}`))),
    );
    const { target, rotation } = this.camera;
    const pixelSize = this.camera.pixelSize(width, height);
    const colours = { background, plain, edge, mark };
    return {
      width,
      height,
      pixelRatio,
      pixelSize,
      target,
      rotation,
      colours,
      hasEdges: this.hasEdges,
    };
  }

  private listenTo(pane: HTMLElement): void {
    const { camera } = this;
    const length = (pixels: number): number =>
      pixels * camera.pixelSize(pane.clientWidth, pane.clientHeight);
    const pan = (right: number, up: number): void => {
      camera.shift(-length(right), -length(up));
      this.redraw();
    };
    listenForGestures(pane, {
      begin: () => this.retarget(pane),
      pan,
      drag: (right, up) => {
        if (this.isPlanar) return pan(right, up);
        camera.orbit(-right * RADIANS_PER_PIXEL, up * RADIANS_PER_PIXEL);
        this.redraw();
      },
      zoom: (factor, right, up) => {
        camera.zoom(factor, length(right), length(up));
        const since = camera.magnification / this.retargetedAt;
        if (since > RETARGET_ZOOM || since < 1 / RETARGET_ZOOM) this.retarget(pane);
        this.redraw();
      },
      fit: () => {
        camera.fit();
        this.redraw();
      },
    });
  }

  /**
   * Slides the target along the line of sight onto the surface. The picture stays the same, but the
   * shader's 32 bits are spent where the visitor is looking.
   */
  private retarget(pane: HTMLElement): void {
    const scene = this.scenes[this.panes.indexOf(pane)];
    this.retargetedAt = this.camera.magnification;
    if (!scene || this.isPlanar || this.retargetedAt < CLOSE_UP) return;
    this.camera.shift(0, 0, depthAtMiddle(scene, this.camera));
  }

  /** WebGPU's painters if there are any to be had, and the CPU's from when their device is lost. */
  private async hirePainters(): Promise<Painter[]> {
    try {
      const adapter = await navigator.gpu?.requestAdapter();
      if (adapter) {
        const { GpuPainter, openStudio } = await import('./gpu-painter.js');
        const studio = await openStudio(adapter);
        void studio.device.lost.then(() => this.replacePainters());
        return this.hang(() => new GpuPainter(studio));
      }
    } catch (error) {
      console.warn('WebGPU cannot draw here, so the CPU will.', error);
    }
    return this.hang(() => new CpuPainter());
  }

  private replacePainters(): void {
    const painters = this.hang(() => new CpuPainter());
    this.scenes.forEach((scene, k) => painters[k].setScene(scene, this.palette));
    this.painters = Promise.resolve(painters);
    this.redraw();
  }

  private hang(hire: () => Painter): Painter[] {
    return this.panes.map((pane) => {
      const painter = hire();
      pane.querySelector('canvas')?.remove();
      pane.prepend(painter.canvas);
      return painter;
    });
  }
}

/** A minifier may shorten #ffffff to #fff. */
function hexOf(colour: string): string {
  const hex = colour.trim();
  return hex.length === 4 ? hex.replace(/\w/g, '$&$&') : hex;
}
