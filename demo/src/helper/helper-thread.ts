// The workbench's own thread. It makes scenes, so that the view answers while a job runs elsewhere.
import { expose, transfer } from 'comlink';
import { buffersIn, fieldsAtNodes, fieldsOnto } from 'cavitas/frontend';
import { buildScene } from '../scene/build-scene.js';
import { colouringOf } from '../scene/colouring.js';
import { Model } from '../scene/model.js';
import type { Exhibit, Legend, Look, Scene, Summary } from '../scene/scene.js';
import { Timeline } from '../scene/timeline.js';

const models = new Map<number, Model | Timeline>();

const helper = {
  load(id: number, exhibit: Exhibit): Summary {
    const model = exhibit.mesh.dimension === 4 ? new Timeline(exhibit) : new Model(exhibit);
    models.set(id, model);
    return model.summary;
  },

  forget(id: number): void {
    models.delete(id);
  },

  scenes(ids: number[], look: Look): { scenes: Scene[]; legend: Legend } {
    const shown = ids
      .map((id) => models.get(id)!)
      .map((one) => (one instanceof Timeline ? one.at(look.time!) : one));
    const colouring = colouringOf(look.colouring, shown);
    const scenes = shown.map((model) => buildScene(model, look, colouring));
    return transfer({ scenes, legend: colouring.legend }, buffersIn(scenes));
  },

  fieldsAtNodes,
  fieldsOnto,
};

export type Helper = typeof helper;

expose(helper);
