import type { ElementEvent } from '../shared/element-event.js';
import type { Action, Mapping, ParameterReader, Source } from './mapping.js';
import { isPress, readMove, type Move } from './move.js';
import { Pages } from './pages.js';
import { ParameterBinding } from './parameter-binding.js';

interface Binding {
  readonly source: Source;
  readonly respond: (move: Move) => Action | undefined;
}

/** All that listens to one element, so that an event costs the same in a rig of any size. */
interface Listeners {
  readonly byPage: Map<string | undefined, Binding[]>;
  last?: ElementEvent;
}

function entry<K, V>(map: Map<K, V>, key: K, create: () => V): V {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}

/** Turns element events into actions. */
export class MappingEngine {
  readonly pages: Pages;
  private readonly devices = new Map<string, Map<string, Listeners>>();

  constructor(mappings: readonly Mapping[], pages: readonly string[], read: ParameterReader) {
    this.pages = new Pages(pages);
    for (const mapping of mappings) {
      const { source, page } = mapping;
      const binding = { source, respond: this.responder(mapping, read) };
      const elements = entry(this.devices, source.device, () => new Map<string, Listeners>());
      for (const event of source.events) {
        const listeners = entry(elements, event, (): Listeners => ({ byPage: new Map() }));
        entry(listeners.byPage, page, () => []).push(binding);
      }
    }
  }

  handle(device: string, event: ElementEvent): Action[] {
    const listeners = this.devices.get(device)?.get(event.element);
    if (!listeners) return [];
    const { byPage, last } = listeners;
    listeners.last = event;
    const page = this.pages.current;
    const everywhere = byPage.get(undefined) ?? [];
    const here = (page !== undefined && byPage.get(page)) || [];
    return [...everywhere, ...here].flatMap(
      ({ source, respond }) => respond(readMove(source, event, last)) ?? [],
    );
  }

  private responder({ target }: Mapping, read: ParameterReader): Binding['respond'] {
    switch (target.type) {
      case 'parameter': {
        const binding = new ParameterBinding(target, read);
        return (move) => binding.respond(move, this.pages.hasChanged);
      }
      case 'command':
        return (move) => (isPress(move) ? target : undefined);
      default:
        return (move) => {
          const page = this.pages.chosenBy(target, move);
          return page === undefined ? undefined : { type: 'page', page };
        };
    }
  }
}
