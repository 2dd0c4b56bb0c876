import { UserError } from '../../shared/errors.js';
import { requireEntry } from '../../shared/names.js';
import { virtualControls, virtualEvent } from '../view/controls.js';
import { Viewer } from '../view/viewer.js';
import type { Handlers } from './handler.js';

export const PANEL_HANDLERS: Pick<Handlers, 'panelOn' | 'panelOff' | 'play' | 'view' | 'output'> = {
  panelOn: ({ panel }, { listen }) => panel.turnOn(listen),
  panelOff: ({ panel }) => panel.turnOff(),

  play(box, { name = '', value = '' }) {
    const control = requireEntry('element', name, virtualControls(box.instrument.rig));
    if (!Number.isFinite(Number(value))) throw new UserError(`${name} needs a number.`);
    const event = virtualEvent(control, Number(value));
    if (event) box.receive(control.device, event);
    return {};
  },

  view(box, _args, { push, signal }) {
    new Viewer(box, push, signal).start();
    return undefined;
  },

  output({ sound }, _args, { push, signal }) {
    const close = sound.taps.open('output', (place) => push({ place }));
    if (signal.aborted) close();
    else signal.addEventListener('abort', close);
    return undefined;
  },
};
