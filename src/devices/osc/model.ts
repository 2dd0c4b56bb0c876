import { udpPort } from '../../hal/udp.js';
import { describeEndpoint, type Endpoint } from '../../shared/endpoint.js';
import { messageOf } from '../../shared/errors.js';
import { sparing } from '../../shared/log.js';
import { decodePacket, type OscMessage } from '../../shared/osc.js';
import type { Device, DeviceHost, DeviceModel, Element } from '../device.js';
import { PortDevice } from '../port-device.js';
import { plainElement, plainEvents } from './plain.js';

export class OscModel implements DeviceModel {
  readonly port: string;

  constructor(private readonly listen: Endpoint) {
    this.port = `osc ${describeEndpoint(listen)}`;
  }

  element(name: string): Element {
    return plainElement(name);
  }

  connect(host: DeviceHost): Device {
    const complain = sparing(host.log);
    const read = (packet: Buffer): OscMessage[] => {
      try {
        return decodePacket(packet);
      } catch (error) {
        complain(`ignored a packet: ${messageOf(error)}`);
        return [];
      }
    };
    const receive = (packet: Buffer) => read(packet).flatMap(plainEvents).forEach(host.emit);
    return new PortDevice(udpPort(this.listen, receive), host);
  }
}
