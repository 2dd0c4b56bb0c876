import type { Endpoint } from '../../shared/endpoint.js';
import type { Graph } from '../graph/graph.js';
import type { Ring, Tap, TapSource } from '../graph/tap.js';

export interface TapPlace extends Ring {
  readonly endpoint: Endpoint;
}

interface Request {
  readonly source: TapSource;
  readonly moved: (place: TapPlace | undefined) => void;
  tap?: Promise<Tap | undefined>;
}

/** The taps that are wanted, which outlive any one server. They cost nothing while there are none. */
export class Taps {
  private readonly requests = new Set<Request>();
  private server: { graph: Graph; endpoint: Endpoint } | undefined;

  /** `moved` is told where to read, and told again if the server changes. Returns the way to close it. */
  open(source: TapSource, moved: Request['moved']): () => void {
    const request: Request = { source, moved };
    this.requests.add(request);
    this.start(request);
    return () => {
      if (this.requests.delete(request)) this.end(request);
    };
  }

  attach(graph: Graph, endpoint: Endpoint): void {
    if (this.server?.graph === graph) return;
    this.server = { graph, endpoint };
    for (const request of this.requests) this.start(request);
  }

  detach(): void {
    this.server = undefined;
    for (const request of this.requests) {
      this.end(request);
      request.moved(undefined);
    }
  }

  private start(request: Request): void {
    if (!this.server) return;
    const { graph, endpoint } = this.server;
    // A server that fails now is about to be replaced, and the tap made again.
    const starting = graph.tap(request.source).catch(() => undefined);
    request.tap = starting;
    void starting.then((tap) => {
      if (tap && request.tap === starting) request.moved({ ...tap.ring, endpoint });
    });
  }

  private end(request: Request): void {
    void request.tap?.then((tap) => tap?.free());
    request.tap = undefined;
  }
}
